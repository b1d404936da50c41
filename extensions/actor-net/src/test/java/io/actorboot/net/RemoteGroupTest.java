package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorNode;
import io.actorboot.behaviour.GroupBehaviour;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.remote.BadMessageException;
import io.actorboot.testing.Distance;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RemoteGroupTest extends GroupBehaviour {

    @Override
    protected Distance distance() {
        return new OverTcp(spec -> spec.withHeartbeat(Duration.ofHours(1), 3).withMaxMessageSize(1 << 16));
    }

    private ActorNode third(String cluster) {
        return another(newName(), builder -> builder.network(Nets.spec()).cluster(ClusterSpec.named(cluster)));
    }

    @Test
    void aMessageCrossesOnceToANodeWithMembersAndNeverToOneWithout() {
        List<Puppet> members = Stream.generate(() -> member("")).limit(50).toList();
        ActorNode idle = third("default");
        node.network().connect(idle.name());
        within(node.cluster().group("other").join(puppet().ref));
        within(idle.cluster().group("other").join(NetTestBase.puppetOn(idle).ref));
        room().publish("first");
        members.forEach(Puppet::next);
        settle();
        distance().settle(node, idle);
        long toFar = Nets.connection(node, far).messagesOut();
        long toIdle = Nets.connection(node, idle).messagesOut();

        room().publish("second");

        members.forEach(member -> assertThat(member.next()).isEqualTo("second"));
        assertThat(Nets.connection(node, far).messagesOut()).isEqualTo(toFar + 1);
        assertThat(Nets.connection(node, idle).messagesOut()).isEqualTo(toIdle);
    }

    @Test
    void theMembersOfALostConnectionLeaveOnceAndComeBackWithTheNext() {
        member("ada");
        Puppet bob = member("bob");
        Puppet monitor = monitor();

        node.network().node(far.name()).disconnect();
        assertThat(notices(monitor, 4)).containsExactly("+ada", "+bob", "-ada", "-bob");
        eventually(() -> assertThat(far.network().peers()).isEmpty());
        farRoom().leave(own(bob));
        node.network().connect(far.name());

        assertThat(notices(monitor, 1)).containsExactly("+ada");
        far.close();
        assertThat(notices(monitor, 1)).containsExactly("-ada");
        assertThat(monitor.seen()).isEmpty();
    }

    @Test
    void theLongestNamesAndLabelsFitIntoTheSmallestMessages() {
        String name = "日".repeat(85);
        List<CompletableFuture<Void>> joins = IntStream.range(0, 500)
                .mapToObj(i -> far.cluster().group(name).join(far.spawn(() -> new Actor() {}), "本".repeat(341)))
                .toList();

        joins.forEach(TestNode::within);

        assertThat(node.cluster().group(name).members()).hasSize(500);
    }

    @Test
    void aMessageThatCannotCrossIsRefusedForAllMembers() {
        record Unregistered() {}
        Puppet near = puppet();
        within(room().join(near.ref));
        room().publish(new Unregistered());
        assertThat(near.next()).isEqualTo(new Unregistered());
        member("far");

        eventually(() -> assertThatThrownBy(() -> room().publish(new Unregistered()))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContainingAll("group 'room'", "Unregistered", "@RemoteMessage"));
        near.seen();
        near.received.clear();
        catchThrowable(() -> room().publish(new Unregistered()));
        assertThat(near.seen()).isEmpty();
    }

    @Test
    void aNodeOfAnotherClusterSharesNoGroup() {
        ActorNode stranger = third("other");
        stranger.network().connect(far.name());
        Puppet outsider = NetTestBase.puppetOn(stranger);
        within(stranger.cluster().group("room").join(outsider.ref));
        Puppet ada = member("ada");

        stranger.cluster().group("room").publish("from outside");
        farRoom().publish("from inside");

        distance().settle(stranger, far);
        assertThat(ada.seen()).containsExactly("from inside");
        assertThat(outsider.seen()).containsExactly("from outside");
        assertThat(farRoom().members()).hasSize(1);
    }
}
