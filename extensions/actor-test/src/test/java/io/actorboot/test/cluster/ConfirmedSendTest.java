package io.actorboot.test.cluster;

import static io.actorboot.test.cluster.ShardedCluster.cell;
import static io.actorboot.test.cluster.ShardedCluster.keysOn;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A process that has its remote sends confirmed, and sends to a key on another node. */
class ConfirmedSendTest {

    private final TestCluster cluster = TestCluster.start();
    private final ShardedCluster grid = new ShardedCluster(cluster);
    private final List<String> deadLetters = new ArrayList<>();

    @AfterEach
    void close() {
        cluster.close();
    }

    private SimulatedNode add(String name, Flags flags) {
        SimulatedNode node = cluster.add(ActorNode.builder(name)
                .network(NetworkSpec.enabled("secret").withFlags(flags))
                .cluster(ClusterSpec.defaults()));
        SpawnOptions roomForOne = SpawnOptions.defaults().withMailboxCapacity(1);
        node.spawn(KeyedSpec.of(() -> grid.new Cell()).withOptions(roomForOne), SpawnOptions.named("cells"));
        node.node().onDeadLetter(letter -> deadLetters.add(letter.reason() + " on " + name));
        grid.settle();
        return node;
    }

    /** Returns a key of one node, to which the other node has an open route. */
    private static String keyOn(SimulatedNode home, SimulatedNode from) {
        String key = keysOn(home).getFirst();
        assertThat(ShardedCluster.where(cell(from, key))).isEqualTo(ShardedCluster.nameOf(home));
        return key;
    }

    private static Delivery sendConfirmed(SimulatedNode from, String key, int number) {
        Actor sender = new Actor() {
            @Override
            public Object onCall(ActorContext ctx, Object request) {
                ctx.remoteSends().confirm(true);
                return cell(from, key).send(number);
            }
        };
        return from.spawn(() -> sender, SpawnOptions.named("sender" + number)).call("go", Delivery.class);
    }

    @Test
    void aFullMailboxThereMakesOneDeadLetter() {
        SimulatedNode a = add("a", Flags.defaults());
        SimulatedNode b = add("b", Flags.defaults());
        String key = keyOn(b, a);
        b.node().signal(cell(b, key), ProcessSignal.PAUSE);

        assertThat(sendConfirmed(a, key, 1)).isEqualTo(Delivery.ACCEPTED);
        assertThat(sendConfirmed(a, key, 2)).isEqualTo(Delivery.MAILBOX_FULL);

        assertThat(deadLetters).containsExactly(DeadLetter.Reason.MAILBOX_FULL + " on b");
        b.node().signal(cell(b, key), ProcessSignal.RESUME);
    }

    @Test
    void aMessageToANodeThatGivesNoReceiptsIsHandledAndIsNoDeadLetter() {
        SimulatedNode a = add("a", Flags.defaults());
        SimulatedNode b = add("b", Flags.defaults().with(Flag.CONFIRMED_DELIVERY, false));
        String key = keyOn(b, a);

        assertThat(sendConfirmed(a, key, 1)).isEqualTo(Delivery.UNCONFIRMED);
        grid.settle();

        assertThat(grid.handled.get(key)).containsExactly(1);
        assertThat(deadLetters).isEmpty();
    }
}
