package io.actorboot.test.cluster;

import static io.actorboot.test.cluster.ShardedCluster.cell;
import static io.actorboot.test.cluster.ShardedCluster.keysOn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import io.actorboot.test.TestProbe;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A future of {@code whenExited} that its caller gives up. */
class WhenExitedTest {

    private final TestCluster cluster = TestCluster.start();
    private final ShardedCluster grid = new ShardedCluster(cluster);
    private final SimulatedNode home = grid.addSingleton("home");
    private final SimulatedNode away = grid.addSingleton("away");
    private final ActorRef pid = home.spawn(Aliased::new, SpawnOptions.named("name"));
    private final ActorRef remotePid = away.node().ref(pid.address());

    @AfterEach
    void close() {
        cluster.close();
    }

    enum GivingUp {
        CANCEL,
        OR_TIMEOUT,
        COMPLETE_ON_TIMEOUT,
        COMPLETE,
        COMPLETE_EXCEPTIONALLY;

        void apply(CompletableFuture<ExitStatus> future) {
            switch (this) {
                case CANCEL -> future.cancel(false);
                case OR_TIMEOUT -> future.orTimeout(1, TimeUnit.MILLISECONDS);
                case COMPLETE_ON_TIMEOUT -> future.completeOnTimeout(ExitStatus.NORMAL, 1, TimeUnit.MILLISECONDS);
                case COMPLETE -> future.complete(ExitStatus.NORMAL);
                case COMPLETE_EXCEPTIONALLY -> future.completeExceptionally(new IllegalStateException());
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void nothingStaysOnEitherNode(GivingUp givingUp) {
        home.spawn(PoolSpec.of(Aliased::new, 1), SpawnOptions.named("pool"));
        home.spawn(KeyedSpec.of(() -> grid.new Cell()), SpawnOptions.named("cells"));
        away.spawn(KeyedSpec.of(() -> grid.new Cell()), SpawnOptions.named("cells"));
        grid.settle();
        String key = keysOn(home).getFirst();
        Address alias = pid.call("alias", Address.class);
        Map<String, WeakReference<?>> futures = new LinkedHashMap<>();

        for (SimulatedNode from : List.of(home, away)) {
            ActorRef name = from.node().ref("name", home.node().name());
            List.of(
                            from.node().ref(pid.address()),
                            from.node().ref(alias),
                            name,
                            name.withTimeout(Duration.ofSeconds(1)),
                            from.node().ref("pool", home.node().name()),
                            cell(from, key),
                            from.ref("one"))
                    .forEach(ref -> futures.put(futures.size() + ": " + ref, giveUp(from, ref, givingUp)));
        }
        grid.settle();

        for (int n = 0; n < 5 && futures.values().stream().anyMatch(future -> !future.refersTo(null)); n++) {
            System.gc();
        }
        assertThat(futures.keySet())
                .filteredOn(ref -> !futures.get(ref).refersTo(null))
                .as("still held")
                .isEmpty();
        assertNoWatchBetweenTheNodes();
    }

    private static WeakReference<?> giveUp(SimulatedNode from, ActorRef ref, GivingUp givingUp) {
        CompletableFuture<ExitStatus> future = from.node().whenExited(ref);
        from.runUntilIdle();
        assertThat(future).as("the future of %s", ref).isNotDone();
        givingUp.apply(future);
        return new WeakReference<>(future);
    }

    private void assertNoWatchBetweenTheNodes() {
        assertThat(NetworkSpi.of(home.node()).openRequests()).isZero();
        assertThat(NetworkSpi.of(away.node()).openRequests()).isZero();
    }

    @Test
    void aFutureThatIsCancelledBeforeTheNodesHaveConnectedLeavesNothing() {
        away.node().whenExited(remotePid).cancel(false);
        grid.settle();

        assertNoWatchBetweenTheNodes();
    }

    @Test
    void theOtherWatchersOfTheSameTargetAreStillTold() {
        CompletableFuture<ExitStatus> cancelled = away.node().whenExited(remotePid);
        CompletableFuture<ExitStatus> kept = away.node().whenExited(remotePid);
        TestProbe monitor = away.probe();
        monitor.monitor(remotePid);

        cancelled.cancel(false);
        grid.settle();
        home.node().exit(pid, ExitStatus.SHUTDOWN);

        assertThat(monitor.expect(Down.class).status()).isEqualTo(ExitStatus.SHUTDOWN);
        assertThat(kept.join()).isEqualTo(ExitStatus.SHUTDOWN);
        assertNoWatchBetweenTheNodes();
    }

    @Test
    void aFutureWhoseGetHasTimedOutCanStillBeWaitedFor() {
        CompletableFuture<ExitStatus> future = away.node().whenExited(remotePid);
        assertThatThrownBy(() -> future.get(1, TimeUnit.SECONDS)).isInstanceOf(TimeoutException.class);

        home.node().exit(pid, ExitStatus.SHUTDOWN);

        assertThat(future.join()).isEqualTo(ExitStatus.SHUTDOWN);
    }

    private static final class Aliased implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return ctx.addresses().createAlias().address();
        }
    }
}
