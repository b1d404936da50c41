package io.actorboot.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ScenariosTest {

    @ParameterizedTest
    @EnumSource
    void everyScenarioGivesItsExpectedResultAtASmallSize(Contender contender) throws Exception {
        for (Scenario scenario : Scenario.values()) {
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

    @Test
    void aWrongResultFailsTheRun() {
        assertThatThrownBy(() -> Measured.timed(1, () -> {}, CompletableFuture.completedFuture(41L), 42))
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
