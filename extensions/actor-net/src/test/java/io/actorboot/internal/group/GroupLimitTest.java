package io.actorboot.internal.group;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.cluster.Group;
import io.actorboot.net.testing.ClusterNodes;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.cluster.MemoryStore;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class GroupLimitTest extends ClusterNodes {

    private final MemoryStore store = new MemoryStore(time, Duration.ofHours(1));

    @Override
    protected Coordinator coordinator() {
        return store;
    }

    private static Group limited(ActorNode node, int members) {
        GroupRef room = (GroupRef) node.cluster().group("room");
        room.groups().maxMembers = members;
        return room;
    }

    @Test
    void aNodeRefusesItsOwnMembersAndAPeersBeyondTheLimit() {
        ActorNode a = join("a");
        ActorNode strict = join("strict");
        Group room = limited(a, 2);
        limited(strict, 1);
        within(room.join(a.spawn(Where::new)));

        var unused = room.join(a.spawn(Where::new));

        assertThatThrownBy(() -> room.join(a.spawn(Where::new))).hasMessageContaining("have 2 members already");
        eventually(() -> assertThat(logged("more than 1 members in groups")).isNotEmpty());
    }

    @Test
    void aHiddenNodeReachesTheListedNodesAndIsToldWhatItLacks() {
        ActorNode listed = join("listed");
        ActorNode hidden =
                join("hidden", ClusterSpec.defaults().withCoordinator(store), NetworkSpec.hidden("a cookie for tests"));

        within(hidden.cluster().group("room").join(hidden.spawn(Where::new)));

        assertThat(listed.cluster().group("room").members()).hasSize(1);
        eventually(() -> assertThat(logged("is hidden or is no voter")).hasSize(1));
    }
}
