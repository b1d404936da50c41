package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.behaviour.CallBehaviour;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Puppet;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** With the target on the same node, and what holds only there. */
class CallTest extends CallBehaviour {

    @Test
    void aCallThatWouldCloseACycleNamesIt() {
        Puppet a = puppet(SpawnOptions.named("a"));
        Puppet b = puppet(SpawnOptions.named("b"));
        Puppet c = puppet(SpawnOptions.named("c"));
        assertThat(a.thrownBy(ctx -> a.seen())).isInstanceOf(DeadlockException.class);
        Throwable thrown = a.ask(x ->
                b.ask(y -> c.thrownBy(z -> node.ref("a").call((Puppet.Question<Object>) w -> a.received.add("ran")))));
        assertThat(thrown)
                .isInstanceOf(DeadlockException.class)
                .hasMessageFindingMatch("'c'.* -> 'a'.* -> 'b'.* -> 'c'");
        assertThat(a.seen()).isEmpty();
    }

    @Test
    void aChildThatCallsItsSpawnerAsItStartsLearnsOfTheDeadlock() {
        Puppet parent = puppet();
        assertThat(parent.thrownBy(ctx -> ctx.spawn(() -> Puppet.startingWith(child -> parent.seen()))))
                .isInstanceOf(SpawnException.class)
                .hasCauseInstanceOf(DeadlockException.class);
    }

    @Test
    void aDeferredCallIsNoPartOfACycle() {
        Puppet a = puppet();
        Puppet b = puppet();
        Puppet helper = puppet();
        CompletableFuture<Object> result = a.askAsync(ctx -> b.ask(there -> {
            helper.received.add(there.deferReply());
            return b.received.add(a.ref.call("called back", String.class));
        }));
        Reply reply = (Reply) helper.next();
        awaitState(b.ref, ProcessState.WAITING);
        reply.send("from elsewhere");
        assertThat(within(result)).isEqualTo("from elsewhere");
        assertThat(b.next()).isEqualTo("called back");
    }

    @Test
    void theFutureOfARefusedCallHasFailedWhenItIsReturned() {
        Puppet full = puppet(SpawnOptions.defaults().withMailboxCapacity(1));
        block(full.ref);
        full.ref.send("fills it");

        assertThat(full.ref.callAsync("hi", String.class).exceptionNow()).isInstanceOf(MailboxFullException.class);
    }

    @Test
    void aForwardThatWouldCloseACycleFailsTheCall() {
        Puppet back = puppet();
        ActorRef front = node.spawn(() -> new Actor() {
            @Override
            public Object onCall(ActorContext ctx, Object request) {
                return ctx.forward(back.ref);
            }
        });

        assertThat(back.thrownBy(ctx -> front.call("round", String.class))).isInstanceOf(DeadlockException.class);
    }
}
