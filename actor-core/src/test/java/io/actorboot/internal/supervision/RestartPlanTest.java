package io.actorboot.internal.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ExitStatus;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.ChildInfo;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Restart;
import io.actorboot.supervision.Strategy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class RestartPlanTest {

    private static Child child(String name, Restart restart, ChildInfo.State state, boolean significant) {
        Child child =
                new Child(ChildSpec.of(name).withRestart(restart).withSignificant(significant), Restart.TRANSIENT);
        child.state = state;
        return child;
    }

    private static String names(List<Child> children) {
        return children.stream().map(Child::name).collect(Collectors.joining());
    }

    static Stream<Arguments> wholeTable() {
        return Stream.of(Strategy.values())
                .flatMap(strategy -> Stream.of(Restart.values())
                        .flatMap(restart -> Stream.of(ExitStatus.Kind.values())
                                .map(kind -> Arguments.of(strategy, restart, kind))));
    }

    @ParameterizedTest
    @MethodSource
    void wholeTable(Strategy strategy, Restart restart, ExitStatus.Kind kind) {
        Map<Strategy, String> restarted = Map.of(
                Strategy.ONE_FOR_ONE, "stop  start X",
                Strategy.SIMPLE_ONE_FOR_ONE, "stop  start X",
                Strategy.ALL_FOR_ONE, "stop atb start aXb",
                Strategy.REST_FOR_ONE, "stop tb start Xb");
        boolean normal =
                Set.of(ExitStatus.Kind.NORMAL, ExitStatus.Kind.SHUTDOWN).contains(kind);
        boolean staysDown = restart == Restart.TEMPORARY || (restart == Restart.TRANSIENT && normal);

        for (boolean significant : List.of(false, true)) {
            Child ended = child("X", restart, ChildInfo.State.RUNNING, significant);
            List<Child> children = List.of(
                    child("a", Restart.TRANSIENT, ChildInfo.State.RUNNING, false),
                    ended,
                    child("t", Restart.TEMPORARY, ChildInfo.State.RUNNING, false),
                    child("d", Restart.PERMANENT, ChildInfo.State.DISABLED, false),
                    child("s", Restart.TRANSIENT, ChildInfo.State.STOPPED, false),
                    child("b", Restart.PERMANENT, ChildInfo.State.RESTARTING, false));
            String action = switch (RestartPlan.after(strategy, children, ended, ExitStatus.of(kind, "why", null))) {
                case RestartPlan.StayDown() -> "stay down";
                case RestartPlan.StopSupervisor() -> "stop supervisor";
                case RestartPlan.RestartChildren(var stop, var start) ->
                    "stop " + names(stop) + " start " + names(start);
            };
            assertThat(action)
                    .isEqualTo(!staysDown ? restarted.get(strategy) : significant ? "stop supervisor" : "stay down");
        }
    }

    @Test
    void jitterSpreadsDelaysBothWaysButNotPastTheMaximum() {
        Backoff backoff =
                Backoff.of(Duration.ofMillis(100), Duration.ofSeconds(1)).withJitter(0.5);
        assertThat(Stream.generate(() -> IntensityRestartPolicy.delay(backoff, 1, ThreadLocalRandom.current())
                                .toMillis())
                        .limit(1_000))
                .allMatch(millis -> millis >= 100 && millis <= 300)
                .anyMatch(millis -> millis < 180)
                .anyMatch(millis -> millis > 220);
        assertThat(Stream.generate(() -> IntensityRestartPolicy.delay(
                                        backoff, Integer.MAX_VALUE, ThreadLocalRandom.current())
                                .toMillis())
                        .limit(1_000))
                .allMatch(millis -> millis >= 500 && millis <= 1_000);
    }
}
