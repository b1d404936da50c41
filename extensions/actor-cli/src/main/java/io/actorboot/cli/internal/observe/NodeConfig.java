package io.actorboot.cli.internal.observe;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.cli.internal.input.CommandException;
import io.actorboot.cli.internal.input.UserFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.io.ByteArrayResource;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;

/** Reads a YAML file of Spring properties, which may be a node's own. */
final class NodeConfig {

    private static final String ON_PROFILE = "spring.config.activate.on-profile";

    /** What says how to reach nodes. The rest is about what this one does not have. */
    private static final Pattern CONNECTION_PROPERTY = Pattern.compile("(?i)(actor\\.cluster|spring\\.ssl"
            + "|actor\\.network(?!\\.(acceptors|allow|message-?packages|routes[^.]*\\.flags)))\\..*");

    private NodeConfig() {}

    /** With the placeholders filled in, which may name any part of the file. */
    static MapPropertySource read(Path file) {
        List<EnumerablePropertySource<?>> documents = documentsOf(file);
        StandardEnvironment whole = new StandardEnvironment();
        documents.forEach(whole.getPropertySources()::addLast);
        ConfigurationPropertySources.attach(whole);
        Map<String, Object> used = new HashMap<>();
        documents.forEach(document -> Stream.of(document.getPropertyNames())
                .filter(CONNECTION_PROPERTY.asMatchPredicate())
                .forEach(name ->
                        used.putIfAbsent(name, whole.resolvePlaceholders(String.valueOf(document.getProperty(name))))));
        return new MapPropertySource("config", used);
    }

    /** The last comes first. Those of a profile are left out. */
    private static List<EnumerablePropertySource<?>> documentsOf(Path file) {
        try {
            return new YamlPropertySourceLoader()
                    .load("config", new ByteArrayResource(UserFiles.text(file).getBytes(UTF_8))).reversed().stream()
                            .filter(document -> !document.containsProperty(ON_PROFILE)
                                    && !document.containsProperty(ON_PROFILE + "[0]"))
                            .<EnumerablePropertySource<?>>map(document -> (EnumerablePropertySource<?>) document)
                            .toList();
        } catch (MarkedYAMLException e) { // whose own words quote the line, which may hold the cookie
            throw new CommandException(file + ", line " + (e.getProblemMark().getLine() + 1) + ": this is not valid YAML");
        } catch (IOException | YAMLException e) {
            throw new CommandException(file + " is not valid YAML: " + e.getMessage());
        }
    }
}
