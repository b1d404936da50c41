package io.actorboot.test.cluster;

import static io.actorboot.test.cluster.ShardedCluster.KEYS;
import static io.actorboot.test.cluster.ShardedCluster.cell;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Keys that wait for the confirmation of their messages to each other, while their shards move. */
@Tag("long")
class MovingConfirmersTest {

    private static final int HOPS = 20;

    enum Waiting {
        IN_SEND,
        IN_FORWARD,
        FOR_FUTURE
    }

    @ParameterizedTest
    @EnumSource
    void noKeyIsKilledAndEveryMessageIsAccepted(Waiting waiting) {
        TestCluster.explore(Integer.getInteger("orders", 1), cluster -> {
            Pairs pairs = new Pairs(cluster, waiting);
            SimulatedNode a = pairs.join("a");
            pairs.join("b");
            cluster.advanceTime(Duration.ofMillis(100));
            KEYS.forEach(key -> cell(a, key).send(HOPS));
            cluster.advanceTime(Duration.ofMillis(12));

            List.of("c", "d", "e").forEach(pairs::join);
            a.runUntil(() -> pairs.deliveries.size() >= KEYS.size() * HOPS, Duration.ofSeconds(4));

            assertThat(pairs.deliveries).containsOnly(Delivery.ACCEPTED);
            assertThat(pairs.stops).isNotEmpty().containsOnly(ExitStatus.Kind.SHUTDOWN);
            assertThat(pairs.deadLetters).isEmpty();
        });
    }

    /** Each key works for a moment, and passes each message on to its partner. */
    private static final class Pairs {
        final List<Delivery> deliveries = new ArrayList<>();
        final List<ExitStatus.Kind> stops = new ArrayList<>();
        final List<DeadLetter> deadLetters = new ArrayList<>();
        private final TestCluster cluster;
        private final Waiting waiting;
        private int hopsLeft = KEYS.size() * HOPS;

        Pairs(TestCluster cluster, Waiting waiting) {
            this.cluster = cluster;
            this.waiting = waiting;
        }

        SimulatedNode join(String name) {
            SimulatedNode node = new ShardedCluster(cluster).bare(name);
            node.spawn(KeyedSpec.of(Member::new), SpawnOptions.named("cells"));
            node.node().onDeadLetter(deadLetters::add);
            return node;
        }

        private final class Member implements Actor {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                if (hopsLeft-- <= 0) {
                    return;
                }
                cluster.advanceTime(Duration.ofMillis(5));
                // Two keys send to each other, and so may wait for each other's shard.
                ActorRef other = ctx.node().ref("cells").forKey(KEYS.get(KEYS.indexOf(ctx.key()) ^ 1));
                ctx.remoteSends().confirm(waiting != Waiting.FOR_FUTURE);
                deliveries.add(
                        switch (waiting) {
                            case IN_SEND -> other.send(message);
                            case IN_FORWARD -> ctx.forward(other);
                            case FOR_FUTURE -> other.sendConfirmed(message).join();
                        });
            }

            @Override
            public void onStop(ActorContext ctx, ExitStatus status) {
                stops.add(status.kind());
            }
        }
    }
}
