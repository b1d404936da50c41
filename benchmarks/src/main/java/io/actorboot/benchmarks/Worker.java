package io.actorboot.benchmarks;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import org.slf4j.LoggerFactory;

/** The JVM of one contender in one scenario. It runs the scenario once for each line that it reads. */
public final class Worker {

    private Worker() {}

    public static void main(String[] args) throws Exception {
        // A flood makes a node warn of its deep mailbox.
        ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.ERROR);
        Scenario scenario = Scenario.valueOf(args[1]);
        try (Scenarios runtime = Contender.valueOf(args[0]).start(scenario)) {
            ForkedProgram.serve(() -> scenario.unit.of(scenario.run(runtime, Integer.parseInt(args[2]))));
        }
    }
}
