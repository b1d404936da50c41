package io.actorboot.cli.internal.generator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.samskivert.mustache.Mustache;
import io.actorboot.cli.internal.input.CommandException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.FileSystemUtils;
import org.springframework.util.StringUtils;

/**
 * Renders the files of a project from a {@link ProjectSpec}. All files are rendered before the first file is written.
 */
final class ProjectGenerator {

    private static final Pattern TYPE = Pattern.compile("\\b[A-Z]\\w*");
    private static final Pattern NOT_CODE = Pattern.compile("(?s)\\{\\{.*?}}\\w*|/\\*.*?\\*/|//[^\n]*|\"[^\"]*\"");
    private static final int FIRST_PORT = 7_000;

    private final ProjectSpec spec;
    private final Map<String, Object> model = new HashMap<>();
    private final Map<String, String> files = new LinkedHashMap<>();
    private final List<String> classes = new ArrayList<>();

    /**
     * The types that the generated sources use. A generated class must not have one of these names, because one type
     * would hide the other.
     */
    private final Set<String> typesUsed = new HashSet<>();

    ProjectGenerator(ProjectSpec spec) {
        this.spec = spec;
        fillModel();
        add("pom.xml", "pom.xml", Map.of());
        add("README.md", "README.md", Map.of());
        add(".gitignore", "gitignore", Map.of());
        add("src/main/resources/application.yml", "application.yml", Map.of());
        if (model.get("testSettings") == Boolean.TRUE) {
            add("src/test/resources/config/application.yml", "test.yml", Map.of());
        }
        addClass("main", spec.mainClass(), "Application", Map.of());
        addClass("test", spec.mainClass() + "Test", "ApplicationTest", Map.of());
        spec.elements.stream().filter(element -> !element.isParent()).forEach(this::addClassesOf);
        classes.stream().filter(typesUsed::contains).findFirst().ifPresent(name -> {
            throw new CommandException("there would be a class " + name
                    + ", but the project's code uses another type of that name. Choose a longer one");
        });
    }

    private void fillModel() {
        ProjectSpec.Features features = spec.features;
        boolean hasServer = features.controllers() || features.observer();
        boolean hasSockets = spec.elements.stream().anyMatch(ProjectElement::isSocket);
        model.putAll(Map.of(
                "project",
                spec.project,
                "package",
                spec.packageName,
                "mainClass",
                spec.mainClass(),
                "actorBoot",
                Versions.actorBoot(),
                "springBoot",
                Versions.springBoot()));
        boolean hasDatabase = !spec.all(ProjectElement.Kind.DURABLE).isEmpty();
        model.putAll(Map.of(
                "database",
                hasDatabase,
                "controllers",
                features.controllers(),
                "server",
                hasServer,
                "stack",
                features.reactive() ? "webflux" : "webmvc",
                "network",
                features.network(),
                "observer",
                features.observer(),
                "sockets",
                hasSockets,
                "testSettings",
                hasSockets || hasDatabase || features.network()));
        model.put(
                "processes",
                spec.elements.stream()
                        .filter(element -> element.isComponent() || element.kind() == ProjectElement.Kind.SUPERVISOR)
                        .map(element -> '"' + element.id() + '"')
                        .collect(Collectors.joining(", ")));
        for (ProjectElement.Kind kind : ProjectElement.Kind.values()) {
            model.put(
                    kind.lowerCaseName(),
                    spec.all(kind).stream().map(this::modelOf).toList());
        }
    }

    private Map<String, Object> modelOf(ProjectElement element) {
        return Map.of(
                "name",
                element.name(),
                "id",
                element.id(),
                "port",
                FIRST_PORT + spec.all(element.kind()).indexOf(element),
                "children",
                spec.childrenOf(element).stream()
                        .map(child -> '"' + child.id() + '"')
                        .collect(Collectors.joining(", ")));
    }

    private void addClassesOf(ProjectElement element) {
        String template = StringUtils.capitalize(element.kind().lowerCaseName());
        addClass("main", element.name(), template, modelOf(element));
        if (element.isComponent()) {
            addClass("test", element.name() + "Test", template + "Test", modelOf(element));
        }
        if (spec.features.controllers() && element.isComponent() && !element.isSocket()) {
            addClass("main", element.name() + "Controller", template + "Controller", modelOf(element));
        }
    }

    private void addClass(String sourceSet, String name, String template, Map<String, Object> extraModel) {
        if (classes.stream().anyMatch(name::equalsIgnoreCase)) {
            throw new CommandException("the project would have two classes called " + name + ". Choose another name");
        }
        classes.add(name);
        add(
                "src/" + sourceSet + "/java/" + spec.packageName.replace('.', '/') + "/" + name + ".java",
                template + ".java",
                extraModel);
        TYPE.matcher(NOT_CODE.matcher(template(template + ".java")).replaceAll(""))
                .results()
                .forEach(type -> typesUsed.add(type.group()));
    }

    private void add(String file, String template, Map<String, Object> extraModel) {
        Map<String, Object> all = new HashMap<>(model);
        all.putAll(extraModel);
        files.put(
                file,
                Mustache.compiler()
                        .escapeHTML(false)
                        .compile(template(template))
                        .execute(all));
    }

    private static String template(String name) {
        try {
            return new ClassPathResource(name + ".mustache", ProjectGenerator.class).getContentAsString(UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Writes the project. If writing fails, the files that were already written are deleted. */
    void writeTo(Path folder) throws IOException, InterruptedException {
        boolean existed = Files.exists(folder);
        if (existed && !(Files.isDirectory(folder) && entriesOf(folder).isEmpty())) {
            throw new CommandException(
                    folder + " is there already, and is not an empty folder. Nothing has been written");
        }
        try {
            for (Map.Entry<String, String> file : files.entrySet()) {
                Path path = folder.resolve(file.getKey());
                Files.createDirectories(requireNonNull(path.getParent()));
                Files.writeString(path, file.getValue(), StandardOpenOption.CREATE_NEW);
            }
            if (spec.features.network()) {
                NodeSecrets.writeTo(
                        folder.resolve("config"),
                        secrets -> Mustache.compiler()
                                .compile(template("secrets.yml"))
                                .execute(secrets));
            }
        } catch (IOException e) {
            for (Path written : existed ? entriesOf(folder) : List.of(folder)) {
                FileSystemUtils.deleteRecursively(written);
            }
            throw new CommandException(
                    folder + " could not be written: " + e.getClass().getSimpleName() + ": " + e.getMessage());
        }
    }

    private static List<Path> entriesOf(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.toList();
        }
    }
}
