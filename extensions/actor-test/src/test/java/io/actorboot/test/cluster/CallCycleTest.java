package io.actorboot.test.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Blocking calls that go round in a cycle on one node of a cluster. */
class CallCycleTest {

    private static final int ORDERS = Integer.getInteger("orders", 2);
    private static final String DEADLOCK = "DeadlockException";

    private static SimulatedNode start(TestCluster cluster) {
        ShardedCluster grid = new ShardedCluster(cluster);
        SimulatedNode node = grid.bare("a");
        node.spawn(Caller::new, SpawnOptions.named("name"));
        node.spawn(PoolSpec.of(Caller::new, 1), SpawnOptions.named("pool"));
        node.spawn(KeyedSpec.of(Caller::new), SpawnOptions.named("keys"));
        node.spawn(ClusterSpi.singleton(KeyedSpec.of(Caller::new)), SpawnOptions.named("singleton"));
        node.spawn(ClusterSpi.singleton(KeyedSpec.of(Caller::new)), SpawnOptions.named("other"));
        for (String name : List.of("singleton", "other")) {
            node.spawn(() -> new Forwarder(name), SpawnOptions.named("forward-to-" + name));
        }
        ApplicationSpec roles = ApplicationSpec.named("roles").withMember(ChildSpec.of("member", Caller::new));
        for (String name : List.of("name", "pool", "keys", "singleton")) {
            roles = roles.withRole(name, name);
        }
        node.node().applications().load(roles);
        node.node().applications().start("roles");
        grid.settle();
        return node;
    }

    /** Each path names the actors that call each other in turn. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "singleton singleton",
                "singleton name singleton",
                "name singleton name",
                "singleton other singleton",
                "singleton pool keys singleton",
                "singleton patient:singleton",
                "singleton forward:singleton",
                "name forward:singleton name",
                "singleton forward:other name singleton",
                "keys keys",
                "keys singleton keys",
                "name role:name",
                "pool role:pool",
                "keys role:keys",
                "singleton role:singleton",
                "role:singleton role:keys role:name role:singleton"
            })
    void theCallThatClosesACycleFailsAtOnce(String path) {
        TestCluster.explore(ORDERS, cluster -> {
            SimulatedNode node = start(cluster);
            Instant before = node.clock().instant();

            assertThat(Caller.follow(node.node(), path)).isEqualTo(DEADLOCK);

            assertThat(node.clock().instant()).isEqualTo(before);
            assertThat(Caller.follow(node.node(), "singleton other keys pool name"))
                    .isEqualTo("done");
        });
    }

    @Test
    void twoSingletonsThatCallEachOtherAtTheSameTimeDoNotWait() {
        TestCluster.explore(10 * ORDERS, cluster -> {
            SimulatedNode node = start(cluster);

            List<CompletableFuture<String>> calls = List.of(
                    node.ref("singleton").callAsync("other", String.class),
                    node.ref("other").callAsync("singleton", String.class));
            node.runUntilIdle();

            assertThat(calls).allMatch(CompletableFuture::isDone);
            assertThat(calls.stream().map(CompletableFuture::join))
                    .isSubsetOf("done", DEADLOCK)
                    .contains("done");
        });
    }

    @Test
    void aSingletonThatCallsItselfWhileItStartsIsToldAtOnce() {
        try (TestCluster cluster = TestCluster.start()) {
            SimulatedNode node = start(cluster);
            CompletableFuture<String> result = new CompletableFuture<>();
            Actor starting = new Actor() {
                @Override
                public void onStart(ActorContext ctx) {
                    result.complete(Caller.follow(ctx.node(), "name starting"));
                }
            };

            node.spawn(ClusterSpi.singleton(KeyedSpec.of(() -> starting)), SpawnOptions.named("starting"));
            cluster.advanceTime(Duration.ofMillis(100));

            assertThat(result).isCompletedWithValue(DEADLOCK);
        }
    }

    /** The next process may start before the caller has been told of the crash. That caller does not wait for it. */
    @Test
    void aRestartedSingletonMayCallTheActorWhoseCallHasCrashedIt() {
        TestCluster.explore(10 * ORDERS, cluster -> {
            SimulatedNode node = start(cluster);
            List<String> starts = new ArrayList<>();
            Actor fragile = new Actor() {
                @Override
                public void onStart(ActorContext ctx) {
                    starts.add(Caller.follow(ctx.node(), "name"));
                }

                @Override
                public Object onCall(ActorContext ctx, Object request) {
                    throw new IllegalStateException("planned");
                }
            };
            node.spawn(ClusterSpi.singleton(KeyedSpec.of(() -> fragile)), SpawnOptions.named("fragile"));
            node.runUntil(() -> !starts.isEmpty(), Duration.ofSeconds(1));

            assertThat(Caller.follow(node.node(), "name fragile")).isEqualTo("ActorCrashedException");

            node.runUntilIdle();
            assertThat(starts).containsExactly("done", "done");
        });
    }

    /** Calls the first actor of the path that it gets, and answers with the result or the name of the exception. */
    private static final class Caller implements Actor {

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return request.equals("") ? "done" : follow(ctx.node(), (String) request);
        }

        static String follow(ActorNode node, String path) {
            String[] steps = (path + " ").split(" ", 2);
            try {
                return refOf(node, steps[0]).call(steps[1].strip(), String.class);
            } catch (ActorException e) {
                return e.getClass().getSimpleName();
            }
        }

        private static ActorRef refOf(ActorNode node, String step) {
            String name = step.substring(step.indexOf(':') + 1);
            ActorRef ref = step.startsWith("role:")
                    ? node.cluster().role("roles", name)
                    : node.ref(step.startsWith("forward:") ? "forward-to-" + name : name);
            ref = name.equals("keys") ? ref.forKey("k") : ref;
            return step.startsWith("patient:") ? ref.withTimeout(Duration.ofMinutes(1)) : ref;
        }
    }

    private record Forwarder(String name) implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return ctx.forward(ctx.node().ref(name));
        }
    }
}
