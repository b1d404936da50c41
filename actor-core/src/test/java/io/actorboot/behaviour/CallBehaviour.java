package io.actorboot.behaviour;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.CallTimeoutException;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.MailboxFullException;
import io.actorboot.NoSuchActorException;
import io.actorboot.Reply;
import io.actorboot.SpawnOptions;
import io.actorboot.UnhandledRequestException;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a call does, wherever its target is. */
public abstract class CallBehaviour extends TestNode {

    /** With time standing still, a failure that comes at all has come at once. */
    @BeforeEach
    protected void stopTheClock() {
        useManualTime();
    }

    @Test
    void theReplyIsTheReturnValueNullIncluded() {
        Puppet puppet = target();
        assertThat(puppet.<Object>ask(ctx -> null)).isNull();
        assertThat(puppet.ref.call(7, int.class)).isEqualTo(7);
        assertThat(within(puppet.ref.callAsync("hi", String.class))).isEqualTo("hi");
        assertThat(puppet.<Long>ask(ctx -> Thread.currentThread().threadId()))
                .isNotEqualTo(Thread.currentThread().threadId());
        assertThatThrownBy(() -> puppet.ref.call("text", Long.class))
                .isInstanceOf(ActorException.class)
                .hasMessageContaining("the reply is String, not the expected Long");
    }

    @Test
    void aReturnedStageRepliesWhenItCompletes() {
        Puppet puppet = target();
        CompletableFuture<Object> good = new CompletableFuture<>();
        CompletableFuture<Object> bad = new CompletableFuture<>();
        CompletableFuture<Object> first = puppet.askAsync(ctx -> good);
        CompletableFuture<Object> second = puppet.askAsync(ctx -> bad.thenApply(value -> value));
        puppet.seen();
        assertThat(first).isNotDone();
        good.complete("later");
        bad.completeExceptionally(new CallRejectedException("no"));
        assertThat(within(first)).isEqualTo("later");
        assertThat(failureOf(second)).isInstanceOf(CallRejectedException.class);
    }

    @Test
    void aDeferredReplyIsGivenOnceFromAnyThread() {
        Puppet puppet = target();
        CompletableFuture<Object> answer = puppet.askAsync(ctx -> puppet.received.add(ctx.deferReply()));
        Reply reply = (Reply) puppet.next();
        assertThat(reply.isAwaited()).isTrue();
        reply.send("one");
        reply.send("two");
        assertThat(within(answer)).isEqualTo("one");
        assertThat(reply.isAwaited()).isFalse();
        assertThat(deadLetters(DeadLetter.Reason.LATE_REPLY)).containsExactly("two");

        IOException checked = new IOException("disk");
        assertThatThrownBy(() -> puppet.run(ctx -> ctx.deferReply().fail(checked)))
                .isInstanceOf(ActorException.class)
                .hasCause(checked);
        puppet.ref.send((Puppet.Action) ctx -> puppet.received.add(catchThrowable(ctx::deferReply)));
        assertThat((Throwable) puppet.next()).hasMessageContaining("was sent, not called");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCallTimesOutAfterFiveSecondsAndItsLateReplyIsCounted(boolean blocking) {
        Puppet puppet = target(SpawnOptions.named("slow"));
        Puppet.Question<Object> defer = ctx -> puppet.received.add(ctx.deferReply());
        ActorRef slow = targetNamed("slow");
        CompletableFuture<Object> answer = blocking ? inBackground(() -> slow.call(defer)) : slow.callAsync(defer);
        Reply reply = (Reply) puppet.next();
        time.awaitAndAdvance(Duration.ofSeconds(5), far == node ? 1 : 2);
        assertThat(failureOf(answer)).isInstanceOf(CallTimeoutException.class).hasMessageContainingAll("'slow'", "5 s");
        assertThat(reply.isAwaited()).isFalse();
        reply.send("late");
        assertThat(deadLetters(DeadLetter.Reason.LATE_REPLY)).containsExactly("late");
    }

    @Test
    void aBlockingCallTimesOutInRealTime() {
        start(builder -> builder.callTimeout(Duration.ofMillis(20)));
        Puppet puppet = target();
        block(puppet.ref);
        assertThatThrownBy(puppet::seen)
                .isInstanceOf(CallTimeoutException.class)
                .hasMessageContaining("20 ms");
    }

    @Test
    void aCallWhoseDeadlinePassedInTheQueueIsNotRun() {
        Puppet puppet = target();
        Gate gate = block(puppet.ref);
        Puppet.Question<Object> request = ctx -> puppet.received.add("ran");
        CompletableFuture<Object> answer =
                puppet.ref.withTimeout(Duration.ofSeconds(1)).callAsync(request);
        settle();
        time.advanceWithoutTimers(Duration.ofSeconds(1));
        gate.open();

        assertThat(failureOf(answer)).isInstanceOf(CallTimeoutException.class);
        assertThat(puppet.seen()).isEmpty();
        assertThat(deadLetters(DeadLetter.Reason.EXPIRED)).containsExactly(request);
    }

    @Test
    void stoppingInTheSameCallbackStillReplies() {
        assertThat(puppet().<String>ask(ctx -> {
                    ctx.stop();
                    return "last words";
                }))
                .isEqualTo("last words");
    }

    @Test
    void callerLearnsAtOnceThatTheTargetIsMissingFullOrHasNoHandler() {
        assertThatThrownBy(() -> targetNamed("nobody").call("hi", String.class))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageStartingWith("call String to 'nobody'" + (far == node ? "" : " on " + far.name())
                        + " failed: no process has that address");
        Puppet full = target(SpawnOptions.defaults().withMailboxCapacity(1));
        block(full.ref);
        full.ref.send("fills it");
        assertThat(failureOf(full.ref.callAsync("hi", String.class)))
                .isInstanceOf(MailboxFullException.class)
                .hasMessageContaining("its mailbox is full (1 messages)");
        ActorRef deaf = target(() -> new Actor() {}, SpawnOptions.defaults());
        for (int twice = 0; twice < 2; twice++) {
            assertThatThrownBy(() -> deaf.call("hi", String.class)).isInstanceOf(UnhandledRequestException.class);
        }
    }

    @Test
    void callerLearnsAtOnceWhenTheHandlerCrashes() {
        Puppet puppet = target();
        Throwable thrown = catchThrowable(() -> puppet.ref.call(Puppet.crashingCall("boom")));
        assertThat(thrown).isInstanceOf(ActorCrashedException.class).cause().hasMessage("boom");
        assertThat(thrown.getStackTrace())
                .anyMatch(frame -> frame.getMethodName().equals("callerLearnsAtOnceWhenTheHandlerCrashes"));
    }

    @Test
    void callerLearnsTheExitStatusOfATargetThatDiesOrHasDied() {
        Puppet puppet = target();
        CompletableFuture<Object> deferred = puppet.askAsync(ActorContext::deferReply);
        CompletableFuture<Object> staged = puppet.askAsync(ctx -> new CompletableFuture<>());
        Gate gate = block(puppet.ref);
        CompletableFuture<Object> queued = puppet.askAsync(ctx -> "never");
        ExitStatus status = ExitStatus.failure("tired");
        node.exit(puppet.ref, status);
        settle();
        gate.open();
        exitOf(puppet.ref);
        assertThat(List.of(deferred, staged, queued, puppet.askAsync(ctx -> "never")))
                .allSatisfy(call -> assertThat(((NoSuchActorException) failureOf(call)).exitStatus())
                        .contains(status));
    }

    @Test
    void aRejectionIsAnAnswer() {

        Puppet puppet = target();
        assertThatThrownBy(() -> puppet.run(ctx -> {
                    throw new Overdrawn();
                }))
                .isInstanceOf(Overdrawn.class);
        assertThat(puppet.seen()).isEmpty();
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void theReplyReachesAProcessWhoseMailboxIsFull() {
        Puppet server = target();
        Puppet caller = puppet(SpawnOptions.defaults().withMailboxCapacity(1));
        caller.run(ctx -> {
            ctx.self().send("fills it");
            caller.received.add(server.ref.call("blocking", String.class));
            Executor turns = ctx.executor();
            server.ref.callAsync("async", String.class).thenAcceptAsync(caller.received::add, turns);
        });
        assertThat(List.of(caller.next(), caller.next(), caller.next()))
                .containsExactly("blocking", "fills it", "async");
    }

    @Test
    void forwardKeepsTheSenderAndThePendingReply() {
        Puppet back = target();
        ActorRef front = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                ctx.forward(back.ref);
            }

            @Override
            public Object onCall(ActorContext ctx, Object request) {
                return ctx.forward(back.ref);
            }
        });
        Puppet client = puppet();
        assertThat(client.<ActorRef>ask(ctx -> front.call((Puppet.Question<ActorRef>) ActorContext::sender)))
                .isEqualTo(client.ref);
        client.run(ctx -> front.send((Puppet.Action) there -> there.sender().send(there.self())));
        assertThat(client.next()).isEqualTo(back.ref);

        node.kill(back.ref);
        assertThatThrownBy(() -> front.call("hi", String.class)).isInstanceOf(NoSuchActorException.class);
    }

    @Test
    void chainedCodeRunsOutsideEveryProcessAndComesBackThroughTheExecutor() {
        Puppet server = target();
        Puppet client = puppet();
        Gate gate = block(server.ref);
        client.run(ctx -> server.ref
                .callAsync("hi", String.class)
                .thenAccept(reply -> {
                    client.received.add(catchThrowable(ActorContext::current).getClass());
                    client.received.add(server.ref.call("may block", String.class));
                })
                .thenRunAsync(() -> client.received.add(ActorContext.current().self()), ctx.executor()));
        gate.open();
        assertThat(List.of(client.next(), client.next(), client.next()))
                .containsExactly(IllegalStateException.class, "may block", client.ref);

        Executor executor = client.ask(ActorContext::executor);
        node.kill(client.ref);
        assertThatThrownBy(() -> executor.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void anInterruptedCallerStopsWaitingAndKeepsTheFlag() {
        Puppet puppet = target();
        block(puppet.ref);
        Thread.currentThread().interrupt();
        Throwable thrown = catchThrowable(puppet::seen);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(thrown).isInstanceOf(ActorException.class).hasMessageContaining("interrupted");
    }

    public static class Overdrawn extends CallRejectedException {
        Overdrawn() {
            super("overdrawn");
        }
    }
}
