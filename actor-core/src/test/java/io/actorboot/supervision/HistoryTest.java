package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorCrashedException;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.inspect.ActorHistory;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.testing.Puppet;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The counts of restarts and crashes that outlast a process and its supervisor. */
class HistoryTest extends KeyedTestBase {

    private void crash(ActorRef target, String message) {
        assertThatThrownBy(() -> target.call(Puppet.crashingCall(message))).isInstanceOf(ActorCrashedException.class);
    }

    private Optional<ActorHistory> historyOf(String name, String key) {
        return NodeInspector.of(node).history(name, key);
    }

    @Test
    void aKeyKeepsItsCountAndItsLatestFiveCrashesAndAnOrdinaryStartIsNoRestart() {
        keyed(spec);
        IntStream.rangeClosed(1, 7).forEach(n -> crash(carts.forKey("a"), "crash " + n));
        node.exit(use("a"), ExitStatus.SHUTDOWN);
        awaitKeys(0);

        assertThat(info(use("a")).restarts()).isEqualTo(7);
        assertThat(node.stats().restarts()).isEqualTo(7);
        ActorHistory history = historyOf("carts", "a").orElseThrow();
        assertThat(history.crashes()).isEqualTo(7);
        assertThat(history.latestCrashes())
                .map(crash -> crash.status().cause().getMessage())
                .containsExactly("crash 7", "crash 6", "crash 5", "crash 4", "crash 3");
    }

    @Test
    void manyCrashingKeysPushOutOnlyOlderKeys() {
        keyed(spec);
        crash(puppet(SpawnOptions.named("ledger")).ref, "named");

        IntStream.range(0, 1_100).forEach(n -> crash(carts.forKey("k" + n), "one of many"));
        awaitKeys(0);

        assertThat(IntStream.range(0, 1_100)
                        .filter(n -> historyOf("carts", "k" + n).isPresent()))
                .hasSize(1_000);
        assertThat(historyOf("carts", "k0")).isEmpty();
        assertThat(historyOf("ledger", null)).isPresent();
    }

    @Test
    void supervisorsWithEverNewNamesDoNotUseUpTheNamesOfComponents() {
        IntStream.range(0, 600)
                .forEach(n -> node.spawn(SupervisorSpec.oneForOne(), SpawnOptions.named("session-" + n)));

        assertThat(info(node.ref("session-0")).component()).isEqualTo("session-0");
        assertThat(info(node.ref("session-599")).component()).isEqualTo("Supervisor");
        assertThat(info(puppet().ref).component()).isEqualTo("Puppet");
    }
}
