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

/** Reads a YAML file of Spring properties, which may be the configuration file of one of the observed nodes. */
final class NodeConfig {

    private static final String ON_PROFILE = "spring.config.activate.on-profile";

    /**
     * Matches the properties that say how to reach other nodes. The other properties configure features that the
     * observer's node does not have.
     */
    private static final Pattern CONNECTION_PROPERTY = Pattern.compile("(?i)(actor\\.cluster|spring\\.ssl"
            + "|actor\\.network(?!\\.(acceptors|allow|message-?packages|routes[^.]*\\.flags)))\\..*");

    private NodeConfig() {}

    /**
     * Returns the connection properties with their placeholders resolved. A placeholder may name any property in the
     * file.
     */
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

    /** Returns the YAML documents, last document first. Documents that apply only to a profile are left out. */
    private static List<EnumerablePropertySource<?>> documentsOf(Path file) {
        try {
            return new YamlPropertySourceLoader()
                    .load("config", new ByteArrayResource(UserFiles.text(file).getBytes(UTF_8))).reversed().stream()
                            .filter(document -> !document.containsProperty(ON_PROFILE)
                                    && !document.containsProperty(ON_PROFILE + "[0]"))
                            .<EnumerablePropertySource<?>>map(document -> (EnumerablePropertySource<?>) document)
                            .toList();
        } catch (MarkedYAMLException e) { // The parser's message quotes the line, which may contain the cookie.
            throw new CommandException(
                    file + ", line " + (e.getProblemMark().getLine() + 1) + ": this is not valid YAML");
        } catch (IOException | YAMLException e) {
            throw new CommandException(file + " is not valid YAML: " + e.getMessage());
        }
    }
}
