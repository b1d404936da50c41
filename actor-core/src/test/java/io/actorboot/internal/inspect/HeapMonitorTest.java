package io.actorboot.internal.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.process.Ref;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HeapMonitorTest extends TestNode {

    private static final String WARNING = "and the heap is";

    private HeapMonitor monitor;
    private double used;

    @BeforeEach
    void makeMonitor() {
        useManualTime();
        monitor = new HeapMonitor(Ref.of(node.ref("any")).runtime(), NodeInspector.of(node), () -> used);
    }

    private ActorRef blocked(String name) {
        ActorRef process = puppet(SpawnOptions.named(name)).ref;
        block(process);
        return process;
    }

    private void grow(ActorRef target, int messages, double share) {
        IntStream.range(0, messages).forEach(target::send);
        used = share;
        monitor.check();
    }

    @Test
    void theMailboxThatGrowsWithTheHeapIsNamedOnceAMinute() {
        ActorRef deep = blocked("deep");
        ActorRef growing = blocked("growing");
        grow(deep, 5_000, 0.1);
        grow(growing, 100, 0.3);
        grow(growing, 100, 0.45);
        assertThat(logged(WARNING)).isEmpty();

        grow(growing, 100, 0.6);
        grow(growing, 100, 0.7);
        assertThat(logged(WARNING)).singleElement().asString().contains("'growing'", "300 messages", "60% full");

        time.advance(Duration.ofMinutes(1));
        grow(growing, 100, 0.8);
        assertThat(logged(WARNING)).hasSize(2);
    }

    @Test
    void aBurstThatFillsTheHeapBetweenTwoChecksIsReported() {
        grow(blocked("flooded"), 1_000, 0.8);

        assertThat(logged(WARNING)).singleElement().asString().contains("'flooded'");
    }

    @Test
    void aFullHeapIsNotBlamedOnAMailboxThatIsSteadyOrHasJustHadABurst() {
        ActorRef steady = blocked("steady");
        grow(steady, 1_000, 0.2);
        grow(steady, 0, 0.4);
        grow(steady, 1, 0.6);
        grow(blocked("burst"), 1_000, 0.7);

        assertThat(logged(WARNING)).isEmpty();
    }

    @Test
    void theMessagesThatWaitForARestartAreReported() {
        node.spawn(SupervisorSpec.oneForOne()
                .withBackoff(Backoff.of(Duration.ofHours(1), Duration.ofHours(1)))
                .withChild(ChildSpec.of("down", Puppet::new)));
        ActorRef down = node.ref("down");
        CompletableFuture<ExitStatus> exit = node.whenExited(down);
        down.send(Puppet.crash("planned"));
        within(exit);

        grow(down, 100, 0.4);
        grow(down, 100, 0.6);

        assertThat(logged(WARNING)).singleElement().asString().contains("down", "200 messages");
    }
}
