package io.actorboot.durable.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.cluster.Group;
import io.actorboot.cluster.GroupMember;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestProbe;
import java.util.List;
import org.junit.jupiter.api.Test;

class GroupExamplesTest {

    @Test
    void aBeanPublishesToAGroup() {
        try (SimulatedNode simulated = SimulatedNode.start()) {
            ActorNode node = simulated.node();
            TestProbe probe = simulated.probe();
            ActorRef member = probe.ref();

            Group order = node.cluster().group("order/42");
            order.join(member, "ada");
            order.publish("shipped");
            List<GroupMember> watching = order.members();

            assertThat(watching).extracting(GroupMember::label).containsExactly("ada");
            probe.expect("shipped");
        }
    }
}
