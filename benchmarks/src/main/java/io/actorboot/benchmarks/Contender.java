package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** A runtime in one configuration. */
enum Contender {
    ACTOR_BOOT("Actor Boot"),
    PEKKO_DEFAULT("Pekko, default"),
    PEKKO_TUNED("Pekko, tuned"),
    ERLANG("Erlang");

    private static final Set<Scenario> IN_ERLANG = EnumSet.of(
            Scenario.FLOOD,
            Scenario.MANY_SENDERS,
            Scenario.PING_PONG,
            Scenario.RING,
            Scenario.CALL,
            Scenario.SPAWN_TREE,
            Scenario.FAN_OUT,
            Scenario.IDLE_MEMORY);

    final String label;

    Contender(String label) {
        this.label = label;
    }

    boolean runs(Scenario scenario) {
        return switch (this) {
            case ERLANG -> IN_ERLANG.contains(scenario);
            // On its eight threads, the full size would take 13 seconds a run, and show nothing that a size of 500 does
            // not.
            case PEKKO_DEFAULT -> scenario != Scenario.BLOCKING_MANY;
            default -> true;
        };
    }

    /** Like {@link #command}, but Actor Boot's actors are components of a Spring application. */
    List<String> commandAsApplication(Scenario scenario, int size) {
        return this == ACTOR_BOOT ? SpringWorker.command(scenario, size, false) : command(scenario, size);
    }

    /** Returns the command that starts this contender's worker, without Spring. A JVM has Logback. */
    List<String> command(Scenario scenario, int size) {
        return this == ERLANG
                ? List.of("escript", script("scenarios"), scenario.label, String.valueOf(size))
                : ForkedProgram.javaCommand(
                        scenario.heap(),
                        ForkedProgram.LOGBACK,
                        Worker.class,
                        name(),
                        scenario.name(),
                        String.valueOf(size));
    }

    static String script(String name) {
        URL script = requireNonNull(Contender.class.getResource("/" + name + ".escript"));
        return Path.of(URI.create(script.toString())).toString();
    }

    /** Starts this contender in the current JVM. */
    Scenarios start(Scenario scenario) {
        return switch (this) {
            case ACTOR_BOOT -> new ActorBootScenarios();
            case PEKKO_DEFAULT -> new PekkoScenarios("");
            case PEKKO_TUNED -> new PekkoScenarios(scenario.blocks() ? PekkoScenarios.VIRTUAL : PekkoScenarios.TUNED);
            case ERLANG -> throw new IllegalStateException("Erlang is a program of its own");
        };
    }
}
