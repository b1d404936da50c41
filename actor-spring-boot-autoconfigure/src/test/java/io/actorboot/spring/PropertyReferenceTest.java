package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.spring.internal.config.ActorProperties;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Checks that the configuration metadata is complete, and that the manual's table of properties matches it. */
class PropertyReferenceTest {

    private static final Path PAGE = Path.of("..", "docs", "properties.md");
    private static final String HEADER = "| property | default | meaning |\n|---|---|---|\n";

    private static List<JsonNode> metadata() {
        Path file = Path.of("target", "classes", "META-INF", "spring-configuration-metadata.json");
        return JsonMapper.shared()
                .readTree(file)
                .get("properties")
                .valueStream()
                .toList();
    }

    private static Stream<String> keysOf(String prefix, Class<?> group) {
        return Arrays.stream(group.getRecordComponents()).flatMap(component -> {
            String key = prefix + "." + DataObjectPropertyName.toDashedForm(component.getName());
            Class<?> entry = ResolvableType.forType(component.getGenericType())
                    .getGeneric(1)
                    .toClass();
            if (entry.isRecord()) {
                return Stream.concat(Stream.of(key), keysOf(key + ".*", entry));
            }
            return component.getType().isRecord() ? keysOf(key, component.getType()) : Stream.of(key);
        });
    }

    @Test
    void everyPropertyHasMetadataWithADescription() {
        assertThat(metadata())
                .allMatch(property -> property.path("description").asString("").endsWith("."));
        assertThat(metadata().stream()
                        .map(property -> property.get("name").asString())
                        .filter(name -> name.startsWith("actor.")))
                .containsExactlyInAnyOrderElementsOf(
                        keysOf("actor", ActorProperties.class).toList());
    }

    @Test
    void theManualsTableIsGeneratedFromTheMetadata() throws IOException {
        String page = Files.readString(PAGE).replace("\r\n", "\n");
        String expected = page.substring(0, page.indexOf(HEADER) + HEADER.length())
                + metadata().stream().map(PropertyReferenceTest::row).sorted().collect(Collectors.joining());
        if (Boolean.getBoolean("docs.update")) {
            Files.writeString(PAGE, expected);
        } else {
            assertThat(page)
                    .as("run the tests with -Ddocs.update to rewrite " + PAGE)
                    .isEqualTo(expected);
        }
    }

    private static String row(JsonNode property) {
        String byDefault = property.has("defaultValue")
                ? "`" + property.get("defaultValue").asString() + "`"
                : "";
        String name = property.get("name").asString().replace("*", "<name>");
        return "| `" + name + "` | " + byDefault + " | "
                + property.get("description").asString()
                + keysOfEntries(property.get("type").asString()) + " |\n";
    }

    /** The metadata does not look into the entries of a list. */
    private static String keysOfEntries(String type) {
        String prefix = "java.util.List<";
        if (!type.startsWith(prefix + "io.actorboot.")) {
            return "";
        }
        Class<?> entry = ClassUtils.resolveClassName(type.substring(prefix.length(), type.length() - 1), null);
        return keysOf("", entry)
                .map(key -> "`" + key.substring(1) + "`")
                .collect(Collectors.joining(", ", " Keys: ", "."));
    }
}
