package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.spring.internal.component.ComponentRegistrar;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RootOutOfMemoryTest {

    @Test
    void aRootThatHasRunOutOfMemoryIsStartedAgain() {
        Apps.with(Apps.OrderBook.class).run(context -> {
            ActorNode node = context.getBean(ActorNode.class);
            ActorRef root = node.ref(ComponentRegistrar.ROOT);
            CompletableFuture<ExitStatus> exit = node.whenExited(root);
            node.exit(root, ExitStatus.failure(new OutOfMemoryError("planned")));
            exit.join();

            Apps.eventually(() ->
                    assertThat(context.getBean(ActorLifecycle.class).problems()).isEmpty());
            assertThat(Apps.journal(context)).containsExactly("+order-book", "-order-book", "+order-book");
        });
    }
}
