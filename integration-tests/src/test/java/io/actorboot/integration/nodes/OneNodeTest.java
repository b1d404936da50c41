package io.actorboot.integration.nodes;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.test.ActorTest;
import org.junit.jupiter.api.Test;

@ActorTest
class OneNodeTest extends SameResultSuite {
    @Test
    void theHandlerSeesARegisteredThreadLocalOnlyDuringThatCall() {
        assertThat(desk.node()).isEqualTo(node.node().name());
        DeskActor.TENANT.set("north");
        assertThat(desk.tenant()).isEqualTo("north");
        DeskActor.TENANT.remove();
        assertThat(desk.tenant()).isNull();
    }
}
