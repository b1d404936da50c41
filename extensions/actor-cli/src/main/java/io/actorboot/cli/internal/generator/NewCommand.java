package io.actorboot.cli.internal.generator;

import static java.util.Objects.requireNonNull;

import io.actorboot.cli.internal.input.CommandException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "new",
        description = "Writes a Spring Boot project with actors and their tests.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = "%nAn option with a Name can be repeated. A Parent is a supervisor or an application, "
                + "and starts its children in the order given.")
public final class NewCommand implements Callable<Integer> {

    private static final String ELEMENT_LABEL = "[Parent:]Name";

    @Parameters(paramLabel = "PROJECT", description = "The new folder, whose name is the project's.")
    Path folder = Path.of("");

    @Option(names = "--package", paramLabel = "PACKAGE", description = "Default: com.example and the project's name.")
    @Nullable
    String packageName;

    @Option(
            names = "--actor",
            paramLabel = ELEMENT_LABEL,
            description = "An actor with state. Default: one called Counter.")
    List<String> actors = new ArrayList<>();

    @Option(
            names = "--durable",
            paramLabel = ELEMENT_LABEL,
            description = "An actor for each key, stored in a database.")
    List<String> durables = new ArrayList<>();

    @Option(names = "--pool", paramLabel = ELEMENT_LABEL, description = "Four workers behind one name.")
    List<String> pools = new ArrayList<>();

    @Option(names = "--supervisor", paramLabel = ELEMENT_LABEL, description = "A supervisor.")
    List<String> supervisors = new ArrayList<>();

    @Option(names = "--application", paramLabel = "Name", description = "A group that starts and stops as one.")
    List<String> applications = new ArrayList<>();

    @Option(names = "--message", paramLabel = "Name", description = "A record that may cross the network.")
    List<String> messages = new ArrayList<>();

    @Option(names = "--tcp", paramLabel = ELEMENT_LABEL, description = "An actor that serves TCP, from port 7000 on.")
    List<String> tcp = new ArrayList<>();

    @Option(names = "--udp", paramLabel = ELEMENT_LABEL, description = "An actor that serves UDP, from port 7000 on.")
    List<String> udp = new ArrayList<>();

    @Option(names = "--web", description = "A controller for each actor and pool, on Spring MVC.")
    boolean web;

    @Option(names = "--webflux", description = "The same on WebFlux.")
    boolean webflux;

    @Option(names = "--network", description = "A network of nodes, with a new cookie and mutual TLS.")
    boolean network;

    @Option(names = "--observer", description = "The Observer page, and so a web server.")
    boolean observer;

    @Spec
    @Nullable
    CommandSpec spec;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (web && webflux) {
            throw new CommandException("--web and --webflux exclude each other");
        }
        Path target = folder.toAbsolutePath().normalize();
        ProjectSpec projectSpec = new ProjectSpec(
                String.valueOf(target.getFileName()),
                packageName,
                elements(),
                new ProjectSpec.Features(web || webflux, webflux, network, observer));
        new ProjectGenerator(projectSpec).writeTo(target);
        requireNonNull(spec)
                .commandLine()
                .getOut()
                .println("Wrote " + folder + ". Run it there with: mvn spring-boot:run");
        return 0;
    }

    /** Returns the elements of all kinds, in the order of the arguments. */
    private List<ProjectElement> elements() {
        Map<ProjectElement.Kind, List<String>> given = Map.of(
                ProjectElement.Kind.ACTOR,
                actors,
                ProjectElement.Kind.DURABLE,
                durables,
                ProjectElement.Kind.POOL,
                pools,
                ProjectElement.Kind.SUPERVISOR,
                supervisors,
                ProjectElement.Kind.APPLICATION,
                applications,
                ProjectElement.Kind.MESSAGE,
                messages,
                ProjectElement.Kind.TCP,
                tcp,
                ProjectElement.Kind.UDP,
                udp);
        List<ProjectElement> elements = new ArrayList<>();
        for (OptionSpec option :
                requireNonNull(spec).commandLine().getParseResult().matchedOptions()) {
            given.forEach((kind, values) -> {
                if (option.longestName().equals(kind.flag())) {
                    elements.add(ProjectElement.of(kind, values.removeFirst()));
                }
            });
        }
        return elements;
    }
}
