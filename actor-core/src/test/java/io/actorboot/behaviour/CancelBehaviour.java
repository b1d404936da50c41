package io.actorboot.behaviour;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.Reply;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

/** When a handler is told that its caller has given up. */
public abstract class CancelBehaviour extends TestNode {

    private final CompletableFuture<Reply> deferred = new CompletableFuture<>();
    private final BlockingQueue<ActorRef> toldIn = new LinkedBlockingQueue<>();

    protected final Puppet.Question<Object> defersAndListens() {
        return ctx -> {
            Reply reply = ctx.deferReply();
            reply.onCancel(() -> toldIn.add(ActorContext.current().self()));
            deferred.complete(reply);
            return null;
        };
    }

    protected final Reply awaitHandler() {
        return within(deferred);
    }

    protected final void assertToldOnce(Puppet target) {
        eventually(() -> assertThat(toldIn).containsExactly(target.ref));
    }

    @Test
    void aCancelledFutureIsToldInTheHandlersOwnProcessAndTheReplyIsStillAwaited() {
        Puppet target = target();
        CompletableFuture<Object> call =
                target.ref.withTimeout(Duration.ofHours(1)).callAsync(defersAndListens());
        Reply reply = awaitHandler();
        target.seen();
        assertThat(toldIn).isEmpty();

        call.cancel(true);

        assertToldOnce(target);
        assertThat(reply.isAwaited()).isTrue();
        reply.send("late");
        target.seen();
        assertToldOnce(target);
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void aCallThatIsCancelledInTheMailboxStillRunsAndItsHandlerIsTold() {
        Puppet target = target();
        Gate gate = block(target.ref);

        target.ref
                .withTimeout(Duration.ofHours(1))
                .callAsync(defersAndListens())
                .cancel(true);
        gate.open();

        assertToldOnce(target);
    }

    @Test
    void aTimeOutIsTold() {
        useManualTime();
        Puppet target = target();
        CompletableFuture<Object> call = target.askAsync(defersAndListens());
        awaitHandler();

        time.advance(Duration.ofSeconds(6));

        assertThat(failureOf(call)).isInstanceOf(CallTimeoutException.class);
        assertToldOnce(target);
    }

    @Test
    void aCancelledCallThatTimesOutIsStillCounted() {
        useManualTime();
        target().askAsync(defersAndListens()).cancel(true);
        awaitHandler();

        time.advance(Duration.ofSeconds(6));

        eventually(() -> assertThat(NodeInspector.of(node).failedCalls(CallFailure.TIMEOUT))
                .isOne());
    }

    @Test
    void anInterruptedCallerIsTold() {
        Puppet target = target();
        Thread caller = Thread.ofPlatform()
                .start(() -> catchThrowable(
                        () -> target.ref.withTimeout(Duration.ofHours(1)).call(defersAndListens())));
        awaitHandler();

        caller.interrupt();

        assertToldOnce(target);
    }

    @Test
    void aCallThatIsAnsweredOrFailedIsNotCancelledAfterwards() {
        Puppet target = target();
        CompletableFuture<Object> call = target.askAsync(defersAndListens());

        awaitHandler().fail(new CallTimeoutException("of another call"));

        assertThat(failureOf(call)).hasMessage("of another call");
        call.cancel(true);
        target.seen();
        assertThat(toldIn).isEmpty();
    }

    @Test
    void codeOutsideEveryProcessCanAskToo() {
        CompletableFuture<Object> call =
                target().ref.withTimeout(Duration.ofHours(1)).callAsync(defersAndListens());
        CompletableFuture<Boolean> told = new CompletableFuture<>();
        awaitHandler().onCancel(() -> told.complete(true));

        call.cancel(false);

        assertThat(within(told)).isTrue();
    }
}
