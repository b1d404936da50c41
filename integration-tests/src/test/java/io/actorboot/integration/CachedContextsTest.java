package io.actorboot.integration;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.test.context.TestPropertySource;

/** Spring keeps each of these contexts open while the next one starts, and both have the same node name. */
@SpringBootTest(
        classes = Applications.AutoConfigured.class,
        properties = {
            "actor.node.name=cached@localhost",
            "actor.network.mode=enabled",
            "actor.network.cookie=a cookie of some length"
        })
class CachedContextsTest {
    private static final int REGISTRAR_PORT = Applications.freePort();
    private static final Set<ActorNode> NODES = new HashSet<>();

    @DynamicPropertySource
    static void shareARegistrar(DynamicPropertyRegistry properties) {
        properties.add("actor.network.registrar.port", () -> REGISTRAR_PORT);
    }

    @AfterAll
    static void bothRunAtOnce() {
        assertThat(NODES)
                .extracting(ActorNode::name)
                .containsExactlyInAnyOrder("cached@localhost", "cached-2@localhost");
    }

    @Test
    void oneContextStarts(@Autowired ActorNode node) {
        assertThat(NODES.add(node)).isTrue();
    }

    @Nested
    @TestPropertySource(properties = "another=context")
    class WithOtherProperties {
        @Test
        void anotherContextStarts(@Autowired ActorNode node) {
            assertThat(NODES.add(node)).isTrue();
        }
    }
}
