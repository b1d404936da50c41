package io.actorboot.test.cluster;

import static io.actorboot.test.cluster.ShardedCluster.cell;
import static io.actorboot.test.cluster.ShardedCluster.keysOn;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Overflow;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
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
        return add(name, flags, node -> SpawnOptions.defaults());
    }

    /** The keyed actor is supervised, so its name keeps the messages that the keyed actor refuses for having ended. */
    private SimulatedNode add(String name, Flags flags, Function<SimulatedNode, SpawnOptions> options) {
        SimulatedNode node = cluster.add(ActorNode.builder(name)
                .network(NetworkSpec.enabled("secret").withFlags(flags))
                .cluster(ClusterSpec.defaults()));
        KeyedSpec keyed = KeyedSpec.of(() -> grid.new Cell())
                .withOptions(options.apply(node).withMailboxCapacity(1));
        node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("cells", keyed)), SpawnOptions.named("root"));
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
        return confirming(from, () -> cell(from, key).send(number));
    }

    /** Runs code in a process that has its remote sends confirmed. */
    private static Delivery confirming(SimulatedNode node, Supplier<Delivery> code) {
        Actor sender = new Actor() {
            @Override
            public Object onCall(ActorContext ctx, Object request) {
                ctx.remoteSends().confirm(true);
                return code.get();
            }
        };
        return node.spawn(() -> sender).withTimeout(Duration.ofMinutes(1)).call("go", Delivery.class);
    }

    /** Returns a key of the node, whose process is paused and has no room. */
    private static String fullKeyOn(SimulatedNode home) {
        String key = keysOn(home).getFirst();
        home.node().signal(cell(home, key), ProcessSignal.PAUSE);
        cell(home, key).send(0).orThrow();
        return key;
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

    @Test
    void aKeyedActorThatHasJustEndedThereRefusesTheMessageAndTheCloseIsPrompt() {
        SimulatedNode a = add("a", Flags.defaults());
        SimulatedNode b = add("b", Flags.defaults());
        String key = keyOn(b, a);

        Delivery delivery = confirming(a, () -> {
            b.node().kill(b.ref("root"));
            return cell(a, key).send(1);
        });
        grid.settle();
        Instant closing = a.clock().instant();
        a.node().close();

        assertThat(a.clock().instant()).isBefore(closing.plusMillis(100));
        assertThat(delivery).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(grid.handled).isEmpty();
        assertThat(deadLetters).containsExactly(DeadLetter.Reason.NO_SUCH_ACTOR + " on b");
    }

    @Test
    void theFirstMessageForAShardIsConfirmedToo() {
        SimulatedNode a = add("a", Flags.defaults());
        String key = fullKeyOn(add("b", Flags.defaults()));

        assertThat(sendConfirmed(a, key, 1)).isEqualTo(Delivery.MAILBOX_FULL);

        assertThat(deadLetters).containsExactly(DeadLetter.Reason.MAILBOX_FULL + " on b");
    }

    @Test
    void aNodeThatPassesTheMessageOnGivesTheAnswerOfTheKeysNode() {
        SimulatedNode a = add("a", Flags.defaults());
        SimulatedNode b = add("b", Flags.defaults());
        SimulatedNode c = add("c", Flags.defaults());
        String full = fullKeyOn(c);
        ActorRef throughB = a.node().ref("cells", b.node().name());

        assertThat(throughB.forKey(full).sendConfirmed(1).join()).isEqualTo(Delivery.MAILBOX_FULL);
        assertThat(confirming(a, () -> throughB.forKey(full).send(2))).isEqualTo(Delivery.MAILBOX_FULL);
        c.node().signal(cell(c, full), ProcessSignal.RESUME);
        assertThat(throughB.forKey(full).sendConfirmed(3).join()).isEqualTo(Delivery.ACCEPTED);

        grid.settle();
        assertThat(grid.handled.get(full)).containsExactly(0, 3);
        assertThat(deadLetters).containsExactly("MAILBOX_FULL on c", "MAILBOX_FULL on c");
    }

    @Test
    void aMessageThatTheKeysFallbackTakesIsAcceptedWhereverItsSenderIs() {
        SimulatedNode a = add("a", Flags.defaults());
        SimulatedNode b = add(
                "b",
                Flags.defaults(),
                node -> SpawnOptions.defaults()
                        .withFallback(node.probe("fallback").ref(), "full"));
        String key = fullKeyOn(b);

        for (SimulatedNode from : List.of(a, b)) {
            assertThat(cell(from, key).sendConfirmed(1).join()).isEqualTo(Delivery.ACCEPTED);
            assertThat(sendConfirmed(from, key, 2)).isEqualTo(Delivery.ACCEPTED);
            assertThat(b.probe("fallback").expect(Overflow.class).message()).isEqualTo(1);
            assertThat(b.probe("fallback").expect(Overflow.class).message()).isEqualTo(2);
        }
        assertThat(deadLetters).isEmpty();
    }
}
