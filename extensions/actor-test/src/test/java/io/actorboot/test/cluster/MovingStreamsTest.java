package io.actorboot.test.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Streams and cancelling, while the shards of their keys move. */
class MovingStreamsTest {

    private static final int ORDERS = Integer.getInteger("orders", 15);

    private static SimulatedNode host(ShardedCluster nodes, String name, List<String> cancelled) {
        SimulatedNode node = nodes.bare(name);
        node.spawn(KeyedSpec.of(() -> new Source(cancelled)), SpawnOptions.named("cells"));
        return node;
    }

    /** Returns a node that routes to the keys, and serves none. */
    private static SimulatedNode client(ShardedCluster nodes) {
        SimulatedNode node = nodes.bare("client");
        ClusterSpi.of(node.node()).setServesNothing(true);
        node.spawn(KeyedSpec.of(() -> new Actor() {}), SpawnOptions.named("cells"));
        return node;
    }

    private static List<Object> subscribe(Object reply) {
        List<Object> signals = new ArrayList<>();
        ((Flow.Publisher<?>) reply).subscribe(new Flow.Subscriber<Object>() {
            @Override
            public void onSubscribe(Flow.Subscription subscription) {
                subscription.request(1);
            }

            @Override
            public void onNext(Object element) {
                signals.add(element);
            }

            @Override
            public void onError(Throwable error) {
                signals.add(error.getMessage());
            }

            @Override
            public void onComplete() {
                signals.add("complete");
            }
        });
        return signals;
    }

    @Test
    void aStreamEndsWithAnErrorThatSaysThatItsKeyHasMoved() {
        TestCluster.explore(ORDERS, cluster -> {
            ShardedCluster nodes = new ShardedCluster(cluster);
            SimulatedNode first = host(nodes, "first", new ArrayList<>());
            SimulatedNode client = client(nodes);
            nodes.settle();
            List<Object> signals = subscribe(ShardedCluster.cell(client, "k").call("stream", Object.class));
            host(nodes, "second", new ArrayList<>());

            first.node().close();

            nodes.settle();
            assertThat(signals.getLast()).asString().contains("it moves to another node");
        });
    }

    @Test
    void callsThatHaveMovedWithABacklogStillStreamAndAreStillCancelledOnlyByTheirCallers() {
        TestCluster.explore(ORDERS, cluster -> {
            ShardedCluster nodes = new ShardedCluster(cluster);
            List<String> cancelled = new ArrayList<>();
            SimulatedNode first = host(nodes, "first", cancelled);
            SimulatedNode client = client(nodes);
            nodes.settle();
            ActorRef key = ShardedCluster.cell(client, "k").withTimeout(Duration.ofMinutes(10));
            IntStream.range(0, 20).forEach(n -> key.send("work"));
            CompletableFuture<Object> stream = key.callAsync("stream", Object.class);
            CompletableFuture<Object> waiting = key.callAsync("wait", Object.class);
            host(nodes, "second", cancelled);
            nodes.settle();

            first.node().close();

            List<Object> signals = subscribe(stream.join());
            cluster.advanceTime(Duration.ofSeconds(10));
            assertThat(signals).containsExactly("second@localhost");
            assertThat(cancelled).isEmpty();
            waiting.cancel(true);
            nodes.settle();
            assertThat(cancelled).containsExactly("second@localhost");
        });
    }

    private record Source(List<String> cancelled) implements Actor {

        /** Takes a fifth of a second of the test's time. */
        @Override
        public void onMessage(ActorContext ctx, Object work) {
            CompletableFuture<Boolean> later = NodeSpi.of(ctx.node()).newFuture();
            NodeSpi.of(ctx.node()).time().schedule(200_000_000, () -> later.complete(true));
            later.join();
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            String node = ctx.node().name();
            if (request.equals("wait")) {
                ctx.deferReply().onCancel(() -> cancelled.add(node));
            }
            return (Flow.Publisher<String>) subscriber -> subscriber.onSubscribe(new Flow.Subscription() {
                @Override
                public void request(long count) {
                    subscriber.onNext(node);
                }

                @Override
                public void cancel() {}
            });
        }
    }
}
