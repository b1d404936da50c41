package io.actorboot.cli.internal.generator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.samskivert.mustache.Mustache;
import io.actorboot.cli.internal.input.Mistake;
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

/** The files of a blueprint. All are made before the first is written. */
final class Project {

    private static final Pattern TYPE = Pattern.compile("\\b[A-Z]\\w*");
    private static final Pattern NOT_CODE = Pattern.compile("(?s)\\{\\{.*?}}\\w*|/\\*.*?\\*/|//[^\n]*|\"[^\"]*\"");
    private static final int FIRST_PORT = 7_000;

    private final Blueprint blueprint;
    private final Map<String, Object> model = new HashMap<>();
    private final Map<String, String> files = new LinkedHashMap<>();
    private final List<String> classes = new ArrayList<>();

    /** The types that the sources name, which a class of the same name would hide or be hidden by. */
    private final Set<String> typesUsed = new HashSet<>();

    Project(Blueprint blueprint) {
        this.blueprint = blueprint;
        fillModel();
        add("pom.xml", "pom.xml", Map.of());
        add("README.md", "README.md", Map.of());
        add(".gitignore", "gitignore", Map.of());
        add("src/main/resources/application.yml", "application.yml", Map.of());
        if (model.get("testSettings") == Boolean.TRUE) {
            add("src/test/resources/config/application.yml", "test.yml", Map.of());
        }
        addClass("main", blueprint.mainClass(), "Application", Map.of());
        addClass("test", blueprint.mainClass() + "Test", "ApplicationTest", Map.of());
        blueprint.parts.stream().filter(part -> !part.isParent()).forEach(this::addClassesOf);
        classes.stream().filter(typesUsed::contains).findFirst().ifPresent(name -> {
            throw new Mistake("there would be a class " + name
                    + ", but the project's code uses another type of that name. Choose a longer one");
        });
    }

    private void fillModel() {
        Blueprint.Features features = blueprint.features;
        boolean hasServer = features.controllers() || features.observer();
        boolean hasSockets = blueprint.parts.stream().anyMatch(Part::isSocket);
        model.putAll(Map.of(
                "project",
                blueprint.project,
                "package",
                blueprint.packageName,
                "mainClass",
                blueprint.mainClass(),
                "actorBoot",
                Versions.actorBoot(),
                "springBoot",
                Versions.springBoot()));
        model.putAll(Map.of(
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
                hasSockets || features.network()));
        model.put(
                "processes",
                blueprint.parts.stream()
                        .filter(part -> part.isComponent() || part.kind() == Part.Kind.SUPERVISOR)
                        .map(part -> '"' + part.id() + '"')
                        .collect(Collectors.joining(", ")));
        for (Part.Kind kind : Part.Kind.values()) {
            model.put(
                    kind.word(), blueprint.all(kind).stream().map(this::modelOf).toList());
        }
    }

    private Map<String, Object> modelOf(Part part) {
        return Map.of(
                "name",
                part.name(),
                "id",
                part.id(),
                "port",
                FIRST_PORT + blueprint.all(part.kind()).indexOf(part),
                "children",
                blueprint.childrenOf(part).stream()
                        .map(child -> '"' + child.id() + '"')
                        .collect(Collectors.joining(", ")));
    }

    private void addClassesOf(Part part) {
        String template = StringUtils.capitalize(part.kind().word());
        addClass("main", part.name(), template, modelOf(part));
        if (part.isComponent()) {
            addClass("test", part.name() + "Test", template + "Test", modelOf(part));
        }
        if (blueprint.features.controllers() && (part.kind() == Part.Kind.ACTOR || part.kind() == Part.Kind.POOL)) {
            addClass("main", part.name() + "Controller", template + "Controller", modelOf(part));
        }
    }

    private void addClass(String set, String name, String template, Map<String, Object> own) {
        if (classes.stream().anyMatch(name::equalsIgnoreCase)) {
            throw new Mistake("the project would have two classes called " + name + ". Choose another name");
        }
        classes.add(name);
        add(
                "src/" + set + "/java/" + blueprint.packageName.replace('.', '/') + "/" + name + ".java",
                template + ".java",
                own);
        TYPE.matcher(NOT_CODE.matcher(template(template + ".java")).replaceAll(""))
                .results()
                .forEach(type -> typesUsed.add(type.group()));
    }

    private void add(String file, String template, Map<String, Object> own) {
        Map<String, Object> all = new HashMap<>(model);
        all.putAll(own);
        files.put(
                file,
                Mustache.compiler()
                        .escapeHTML(false)
                        .compile(template(template))
                        .execute(all));
    }

    private static String template(String name) {
        try {
            return new ClassPathResource(name + ".mustache", Project.class).getContentAsString(UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** After a failure, nothing of it is left. */
    void writeTo(Path folder) throws IOException, InterruptedException {
        boolean existed = Files.exists(folder);
        if (existed && !(Files.isDirectory(folder) && entriesOf(folder).isEmpty())) {
            throw new Mistake(folder + " is there already, and is not an empty folder. Nothing has been written");
        }
        try {
            for (Map.Entry<String, String> file : files.entrySet()) {
                Path path = folder.resolve(file.getKey());
                Files.createDirectories(requireNonNull(path.getParent()));
                Files.writeString(path, file.getValue(), StandardOpenOption.CREATE_NEW);
            }
            if (blueprint.features.network()) {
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
            throw new Mistake(
                    folder + " could not be written: " + e.getClass().getSimpleName() + ": " + e.getMessage());
        }
    }

    private static List<Path> entriesOf(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.toList();
        }
    }
}
