package io.actorboot.cli.internal.generator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.cli.internal.input.CommandException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.SourceVersion;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * Describes the project to generate. The constructor checks the names and the supervision tree, and throws
 * {@link CommandException} if they are invalid.
 */
final class ProjectSpec {

    /**
     * The names of built-in beans that a user might also choose. A component's bean is named after its class, so the
     * two beans would clash.
     */
    private static final List<String> RESERVED_BEAN_NAMES = List.of(
            "Environment",
            "SystemEnvironment",
            "SystemProperties",
            "MessageSource",
            "ApplicationStartup",
            "LifecycleProcessor",
            "ActorNode",
            "DispatcherServlet",
            "LocaleResolver",
            "MultipartResolver",
            "WebHandler",
            "HttpHandler",
            "HealthEndpoint",
            "ApplicationAvailability");

    final String project;
    final String packageName;
    final List<ProjectElement> elements;
    final Features features;

    ProjectSpec(String project, @Nullable String packageName, List<ProjectElement> given, Features features) {
        if (!project.matches("(?=.{1,60}$)[a-z][a-z0-9]*(-[a-z0-9]+)*")) {
            throw new CommandException("'" + project
                    + "' is not a project's name. Begin with a letter, "
                    + "and use up to 60 small ASCII letters, digits and single dashes");
        }
        this.project = project;
        this.packageName = requireNonNullElse(packageName, "com.example." + project.replace("-", ""));
        this.features = features;
        this.elements = given.stream().anyMatch(element -> element.isComponent() || element.isParent())
                ? given
                : Stream.concat(given.stream(), Stream.of(defaultActor(given))).toList();
        checkPackage();
        checkNames();
        elements.forEach(this::checkAncestors);
        elements.stream()
                .filter(element -> element.isParent() && childrenOf(element).isEmpty())
                .findFirst()
                .ifPresent(empty -> {
                    throw empty.error("it has no child. Add one, as with --actor " + empty.name() + ":Worker");
                });
    }

    private static ProjectElement defaultActor(List<ProjectElement> messages) {
        boolean isTaken = messages.stream().anyMatch(element -> element.name().equalsIgnoreCase("Counter"));
        return new ProjectElement(ProjectElement.Kind.ACTOR, isTaken ? "CounterActor" : "Counter", "");
    }

    private void checkPackage() {
        if (!packageName.matches("(?=.{1,200}$)[a-z][a-z0-9_]*(\\.[a-z][a-z0-9_]*)*")
                || !SourceVersion.isName(packageName)) {
            throw new CommandException("'" + packageName
                    + "' is not a package's name. Give --package small words between dots, none a keyword of Java");
        }
        // Spring's component scan would cover everything below the package, including these libraries.
        for (String reserved : List.of("java.", "io.actorboot.", "org.springframework.")) {
            if ((packageName + ".").startsWith(reserved) || reserved.startsWith(packageName + ".")) {
                throw new CommandException(
                        "the package " + packageName + " overlaps with " + reserved + "*. Choose one of your own");
            }
        }
    }

    private void checkNames() {
        Map<String, ProjectElement> seen = new HashMap<>();
        for (ProjectElement element : elements) {
            ProjectElement sameName = seen.put(element.name().toLowerCase(Locale.ROOT), element);
            if (sameName != null) {
                throw element.error("that name is taken by " + sameName.kind().flag() + " " + sameName.name());
            }
            if (element.isComponent() && RESERVED_BEAN_NAMES.contains(element.name())) {
                throw element.error("Spring has a bean of that name");
            }
            if (elements.stream()
                    .anyMatch(other -> other.isSocket() && element.id().equals(other.id() + "-server"))) {
                throw element.error("that name is a socket's own");
            }
            if (element.id().equals("actor-root")) {
                throw element.error("that name is the root supervisor's");
            }
        }
    }

    private void checkAncestors(ProjectElement element) {
        Set<ProjectElement> seen = new HashSet<>();
        for (ProjectElement child = element; !child.parent().isEmpty(); child = parentOf(child)) {
            if (!seen.add(child)) {
                throw child.error("it is its own ancestor");
            }
        }
    }

    private ProjectElement parentOf(ProjectElement child) {
        return elements.stream()
                .filter(element -> element.isParent() && element.name().equals(child.parent()))
                .findFirst()
                .orElseThrow(() -> child.error("no --supervisor or --application is called " + child.parent()));
    }

    List<ProjectElement> childrenOf(ProjectElement parent) {
        return elements.stream()
                .filter(element -> element.parent().equals(parent.name()))
                .toList();
    }

    List<ProjectElement> all(ProjectElement.Kind kind) {
        return elements.stream().filter(element -> element.kind() == kind).toList();
    }

    String mainClass() {
        return Stream.of(project.split("-")).map(StringUtils::capitalize).collect(Collectors.joining()) + "Application";
    }

    record Features(boolean controllers, boolean reactive, boolean network, boolean observer) {}
}
