package io.actorboot.cli.internal.observe;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.actorboot.cli.internal.input.Mistake;
import io.actorboot.cli.internal.input.UserFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.io.ByteArrayResource;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;

/** Reads a YAML file of Spring properties, which may be a node's own. */
final class NodeConfig {

    /** What says how to reach nodes. The rest is about what this one does not have. */
    private static final Pattern USED = Pattern.compile(
            "(?i)(actor\\.cluster|spring\\.ssl|actor\\.network(?!\\.(acceptors|allow|message-?packages)))\\..*");

    private NodeConfig() {}

    /** Its documents, the last first. Those of a profile are left out. */
    static List<MapPropertySource> read(Path file) {
        try {
            return new YamlPropertySourceLoader()
                    .load("config", new ByteArrayResource(UserFiles.text(file).getBytes(UTF_8))).reversed().stream()
                            .filter(document -> !document.containsProperty("spring.config.activate.on-profile"))
                            .map(document -> used((EnumerablePropertySource<?>) document))
                            .toList();
        } catch (MarkedYAMLException e) { // whose own words quote the line, which may hold the cookie
            throw new Mistake(file + ", line " + (e.getProblemMark().getLine() + 1) + ": this is not valid YAML");
        } catch (IOException | YAMLException e) {
            throw new Mistake(file + " is not valid YAML: " + e.getMessage());
        }
    }

    private static MapPropertySource used(EnumerablePropertySource<?> document) {
        return new MapPropertySource(
                document.getName(),
                Stream.of(document.getPropertyNames())
                        .filter(USED.asMatchPredicate())
                        .collect(Collectors.toMap(name -> name, name -> requireNonNull(document.getProperty(name)))));
    }
}
