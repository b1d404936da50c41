package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StallTest extends TestNode {

    private static final Duration THRESHOLD = Duration.ofMillis(20);

    /** The monitor looks every few real milliseconds, but measures on this clock. */
    @BeforeEach
    void stopTheClock() {
        start(builder -> BuilderSpi.of(builder.stallThreshold(THRESHOLD).callTimeout(Duration.ofDays(1)))
                .timeSource(time));
    }

    private void advanceUntil(ThrowingRunnable assertion) {
        eventually(() -> {
            time.advance(THRESHOLD);
            assertion.run();
        });
    }

    /** Shows that the monitor has looked and that the threshold has passed. */
    private void stallAnother(String name) {
        block(puppet(SpawnOptions.named(name)).ref);
        advanceUntil(() -> assertThat(logged("'" + name + "'")).isNotEmpty());
    }

    @Test
    void aHandlerThatBlocksForEverIsReportedOnceWithItsStackAndWhomItWaitsFor() {
        Puppet stuck = puppet(SpawnOptions.named("stuck"));
        Puppet server = puppet(SpawnOptions.named("server"));
        Gate gate = block(server.ref);
        stuck.ref.send((Puppet.Action) ctx -> node.ref("server").call("question", String.class));
        awaitState(stuck.ref, ProcessState.WAITING);

        advanceUntil(() -> assertThat(node.stats().stalled()).isEqualTo(2));
        stallAnother("later");

        assertThat(logged("'stuck' (Puppet"))
                .singleElement()
                .asString()
                .contains("has stalled", "over 20 ms", "waiting for 'server'", "StallTest.lambda");
        assertThat(logged("'server' (Puppet")).singleElement().asString().contains("Gate.pass");
        assertThat(puppet().seen()).isEmpty();
        gate.open();
        eventually(() -> assertThat(node.stats().stalled()).isOne());
    }

    @Test
    void nothingIsReportedBeforeTheThreshold() {
        block(puppet(SpawnOptions.named("early")).ref);
        stallAnother("first");
        advanceUntil(() -> assertThat(node.stats().stalled()).isEqualTo(2));
        block(puppet(SpawnOptions.named("young")).ref);

        // Each fall of the count shows that the monitor has looked again.
        node.kill(node.ref("first"));
        eventually(() -> assertThat(node.stats().stalled()).isOne());
        time.advance(THRESHOLD.minusNanos(1));
        node.kill(node.ref("early"));
        eventually(() -> assertThat(node.stats().stalled()).isZero());

        assertThat(logged("'young'")).isEmpty();
    }

    @Test
    void aMonitorThatIsHeldUpDoesNotDateACallbackBeforeItBegan() {
        Puppet young = puppet(SpawnOptions.named("young"));
        Gate firstCheck = gate();
        AtomicInteger readings = new AtomicInteger();
        time.afterEachReading(() -> {
            if (isReadByMonitor() && readings.incrementAndGet() == 1) {
                assertThatCode(firstCheck::pass).doesNotThrowAnyException();
            }
        });
        firstCheck.awaitArrival();
        time.advance(THRESHOLD);
        block(young.ref);

        firstCheck.open();

        eventually(() -> assertThat(readings).hasValueGreaterThan(5));
        assertThat(logged("'young'")).isEmpty();
    }

    private static boolean isReadByMonitor() {
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(frame -> frame.getClassName().endsWith(".StallMonitor")));
    }

    @Test
    void aPausedProcessIsSkipped() {
        Puppet paused = puppet(SpawnOptions.named("paused"));
        block(paused.ref);
        node.signal(paused.ref, ProcessSignal.PAUSE);

        stallAnother("other");

        assertThat(logged("'paused'")).isEmpty();
    }

    @Test
    void aHeartbeatStartsTheTimeAnew() {
        Puppet patient = puppet(SpawnOptions.named("patient"));
        Gate beforeTheBeat = gate();
        Gate afterTheBeat = gate();
        patient.ref.send((Puppet.Action) ctx -> {
            beforeTheBeat.pass();
            ctx.heartbeat();
            afterTheBeat.pass();
        });
        advanceUntil(() -> assertThat(node.stats().stalled()).isOne());

        beforeTheBeat.open();
        afterTheBeat.awaitArrival();

        eventually(() -> assertThat(node.stats().stalled()).isZero());
        advanceUntil(() -> assertThat(logged("'patient'")).hasSize(2));
    }

    @Test
    void aProcessCanOptToBeKilled() {
        Puppet puppet = puppet(SpawnOptions.defaults().withKillOnStall(true));
        block(puppet.ref);

        advanceUntil(() -> assertThat(node.whenExited(puppet.ref)).isDone());

        assertThat(exitOf(puppet.ref)).isEqualTo(ExitStatus.of(ExitStatus.Kind.KILLED, "stalled for over 20 ms", null));
    }
}
