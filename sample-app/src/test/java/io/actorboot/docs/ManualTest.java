package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Fails when the manual drifts away from the code. */
class ManualTest {

    static final Path ROOT = Path.of("..");

    static Stream<Path> pages() throws IOException {
        return Stream.concat(
                Stream.of(ROOT.resolve("README.md"), ROOT.resolve("CONTRIBUTING.md")),
                files(ROOT.resolve("docs"), ".md").stream());
    }

    private static List<Path> files(Path folder, String ending) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.filter(file -> file.toString().endsWith(ending)).toList();
        }
    }

    static List<String> blocks(Path page, String language) throws IOException {
        return Pattern.compile("```" + language + "\\R(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(page))
                .results()
                .map(block -> block.group(1))
                .toList();
    }

    private static String unindented(String code) {
        return code.lines().map(String::strip).collect(Collectors.joining("\n"));
    }

    @Test
    void everyJavaExampleIsTakenFromCodeThatIsCompiled() throws IOException {
        List<String> sources = new ArrayList<>();
        for (Path folder : List.of(
                Path.of("src"),
                ROOT.resolve("extensions/actor-jdbc/src/test"),
                ROOT.resolve("integration-tests/src/test"))) {
            for (Path file : files(folder, ".java")) {
                sources.add(unindented(Files.readString(file)));
            }
        }
        List<String> examples = new ArrayList<>();
        for (Path page : pages().toList()) {
            // A block may show several files, each beginning with an annotation after an empty line.
            blocks(page, "java").forEach(block -> examples.addAll(List.of(block.split("\\R\\R(?=@)"))));
        }
        assertThat(examples).isNotEmpty();
        assertThat(examples)
                .filteredOn(example -> sources.stream().noneMatch(source -> source.contains(unindented(example))))
                .isEmpty();
    }

    @Test
    void everyClassAndMemberThatTheArchitecturePageNamesExists() throws IOException {
        Map<String, String> sources = new HashMap<>();
        for (String module : List.of("actor-core", "actor-spring-boot-autoconfigure", "extensions")) {
            for (Path file : files(ROOT.resolve(module), ".java")) {
                sources.merge(
                        file.getFileName().toString().replace(".java", ""), Files.readString(file), String::concat);
            }
        }
        sources.put("LongAdder", "");
        // A name stands in backquotes, or at the start of a line of a call trace.
        List<MatchResult> names = Pattern.compile("(?m)(?:`|^  )([A-Z][a-z]\\w*)(?:\\.(\\w+))?(?:`|  )")
                .matcher(Files.readString(ROOT.resolve("docs/architecture.md")))
                .results()
                .toList();

        assertThat(names).isNotEmpty();
        assertThat(names.stream()
                        .filter(name -> !sources.containsKey(name.group(1))
                                || (name.group(2) != null
                                        && !sources.get(name.group(1)).contains(" " + name.group(2))))
                        .map(MatchResult::group))
                .isEmpty();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyLinkLeadsToAFileAndItsHeading(Path page) throws IOException {
        Matcher link = Pattern.compile("]\\(([^)#:]*)(?:#([^)]*))?\\)").matcher(Files.readString(page));
        while (link.find()) {
            Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
            assertThat(target).exists();
            if (link.group(2) != null) {
                assertThat(anchorsOf(target)).as("the headings of %s", target).contains(link.group(2));
            }
        }
    }

    private static Stream<String> anchorsOf(Path page) throws IOException {
        return Files.readAllLines(page).stream()
                .filter(line -> line.startsWith("#"))
                .map(line -> line.toLowerCase(Locale.ROOT)
                        .replaceAll("^#+ |[^\\w -]", "")
                        .replace(' ', '-'));
    }
}
