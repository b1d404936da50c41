package io.actorboot.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("long")
class ScenariosTest {

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "ERLANG")
    void everyScenarioGivesItsExpectedResultAtASmallSize(Contender contender) throws Exception {
        for (Scenario scenario : EnumSet.complementOf(EnumSet.of(Scenario.LATENCY_P50))) { // p99 is the same code

            try (Scenarios runtime = contender.start(scenario)) {
                long expected = switch (scenario) {
                    case SPAWN_TREE -> 111;
                    case FAN_OUT -> 100 * Scenario.FAN_OUT_EVENTS;
                    default -> 100;
                };
                assertThat(scenario.run(runtime, 100).operations()).isEqualTo(expected);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"MANY_SENDERS, false", "FLOOD, true", "RING, false", "CALL, false", "CALL, true"})
    void soDoesEachBetweenComponents(Scenario scenario, boolean byContract) throws IOException {
        try (ForkedProgram application = new ForkedProgram(SpringWorker.command(scenario, 100, byContract))) {
            assertThat(application.runOnce()).isPositive();
        }
    }

    /** The tuned Pekko is the same code. */
    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "PEKKO_TUNED")
    void soDoesEachBetweenTwoNodes(Contender contender) throws IOException {
        if (contender == Contender.ERLANG) {
            assumeInstalled("escript");
        }
        for (String scenario : List.of("flood", "call")) {
            try (RemoteBenchmarks.Pair pair = new RemoteBenchmarks.Pair(contender, scenario, RemoteBenchmarks.BATCH)) {
                assertThat(pair.runOnce()).isPositive();
            }
        }
    }

    static void assumeInstalled(String program) {
        boolean installed = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
        Assumptions.assumeTrue(installed || "true".equals(System.getenv("CI")), program + " is not installed");
    }

    @Test
    void soDoesEachInErlang() throws IOException {
        assumeInstalled("escript");
        for (Scenario scenario : Scenario.values()) {
            if (Contender.ERLANG.runs(scenario)) {
                try (ForkedProgram erlang = new ForkedProgram(Contender.ERLANG.command(scenario, 100))) {
                    assertThat(erlang.runOnce()).as(scenario.label).isPositive();
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"processes, 100", "subscribers, 1000", "timers, 200", "keys, 100"})
    void soDoesEachThatIsScaled(String things, long operations) throws Exception {
        try (ActorBootScenarios runtime = new ActorBootScenarios()) {
            assertThat(ScaleBenchmarks.measure(runtime, things, 100).operations())
                    .isEqualTo(operations);
        }
    }

    @Test
    void aWrongResultFailsTheRun() {
        assertThatThrownBy(() -> Measurement.timed(1, () -> {}, CompletableFuture.completedFuture(41L), 42))
                .hasMessage("the scenario gave 41 instead of 42");
    }

    @ParameterizedTest
    @CsvSource({"FLOOD, 0.75", "BLOCKING, 0.5"})
    void theRatioIsAgainstTheBetterPeersMedian(Scenario scenario, double ratio) {
        Row row = new Row(
                scenario,
                Map.of(
                        Contender.ACTOR_BOOT, List.of(9.0, 6.0, 1.0),
                        Contender.PEKKO_DEFAULT, List.of(3.0, 3.0, 50.0),
                        Contender.PEKKO_TUNED, List.of(8.0, 8.0, 8.0)));
        assertThat(row.advantage()).isEqualTo(ratio);
    }
}
