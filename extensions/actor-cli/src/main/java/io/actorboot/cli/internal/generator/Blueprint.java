package io.actorboot.cli.internal.generator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.cli.internal.input.Mistake;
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

/** What to generate, once its names and its tree have been checked. It throws {@link Mistake}. */
final class Blueprint {

    /** Those of Spring's own that a user may well think of. A class's bean has its name. */
    private static final List<String> BEANS = List.of(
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
    final List<Part> parts;
    final Features features;

    Blueprint(String project, @Nullable String packageName, List<Part> given, Features features) {
        if (!project.matches("(?=.{1,60}$)[a-z][a-z0-9]*(-[a-z0-9]+)*")) {
            throw new Mistake("'" + project
                    + "' is not a project's name. Begin with a letter, "
                    + "and use up to 60 small ASCII letters, digits and single dashes");
        }
        this.project = project;
        this.packageName = requireNonNullElse(packageName, "com.example." + project.replace("-", ""));
        this.features = features;
        this.parts = given.stream().anyMatch(part -> part.isComponent() || part.isParent())
                ? given
                : Stream.concat(given.stream(), Stream.of(defaultActor(given))).toList();
        checkPackage();
        checkNames();
        parts.forEach(this::checkAncestors);
        parts.stream()
                .filter(part -> part.isParent() && childrenOf(part).isEmpty())
                .findFirst()
                .ifPresent(empty -> {
                    throw empty.mistake("it has no child. Add one, as with --actor " + empty.name() + ":Worker");
                });
    }

    private static Part defaultActor(List<Part> messages) {
        boolean isTaken = messages.stream().anyMatch(part -> part.name().equalsIgnoreCase("Counter"));
        return new Part(Part.Kind.ACTOR, isTaken ? "CounterActor" : "Counter", "");
    }

    private void checkPackage() {
        if (!packageName.matches("(?=.{1,200}$)[a-z][a-z0-9_]*(\\.[a-z][a-z0-9_]*)*")
                || !SourceVersion.isName(packageName)) {
            throw new Mistake("'" + packageName
                    + "' is not a package's name. Give --package small words between dots, none a keyword of Java");
        }
        // Spring would scan all that is below it.
        for (String taken : List.of("java.", "io.actorboot.", "org.springframework.")) {
            if ((packageName + ".").startsWith(taken) || taken.startsWith(packageName + ".")) {
                throw new Mistake(
                        "the package " + packageName + " overlaps with " + taken + "*. Choose one of your own");
            }
        }
    }

    private void checkNames() {
        Map<String, Part> seen = new HashMap<>();
        for (Part part : parts) {
            Part rival = seen.put(part.name().toLowerCase(Locale.ROOT), part);
            if (rival != null) {
                throw part.mistake("that name is taken by " + rival.kind().flag() + " " + rival.name());
            }
            if (part.isComponent() && BEANS.contains(part.name())) {
                throw part.mistake("Spring has a bean of that name");
            }
            if (parts.stream().anyMatch(other -> other.isSocket() && part.id().equals(other.id() + "-server"))) {
                throw part.mistake("that name is a socket's own");
            }
            if (part.id().equals("actor-root")) {
                throw part.mistake("that name is the root supervisor's");
            }
        }
    }

    private void checkAncestors(Part part) {
        Set<Part> seen = new HashSet<>();
        for (Part child = part; !child.parent().isEmpty(); child = parentOf(child)) {
            if (!seen.add(child)) {
                throw child.mistake("it is its own ancestor");
            }
        }
    }

    private Part parentOf(Part child) {
        return parts.stream()
                .filter(part -> part.isParent() && part.name().equals(child.parent()))
                .findFirst()
                .orElseThrow(() -> child.mistake("no --supervisor or --application is called " + child.parent()));
    }

    List<Part> childrenOf(Part parent) {
        return parts.stream()
                .filter(part -> part.parent().equals(parent.name()))
                .toList();
    }

    List<Part> all(Part.Kind kind) {
        return parts.stream().filter(part -> part.kind() == kind).toList();
    }

    String mainClass() {
        return Stream.of(project.split("-")).map(StringUtils::capitalize).collect(Collectors.joining()) + "Application";
    }

    record Features(boolean controllers, boolean reactive, boolean network, boolean observer) {}
}
