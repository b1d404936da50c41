package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.spi.ProcessState;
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

class CallTest extends TestNode {

    /** With time standing still, a failure that comes at all has come at once. */
    @BeforeEach
    void stopTheClock() {
        useManualTime();
    }

    @Test
    void theReplyIsTheReturnValueNullIncluded() {
        Puppet puppet = puppet();
        assertThat(puppet.<Object>ask(ctx -> null)).isNull();
        assertThat(puppet.ref.call(7, int.class)).isEqualTo(7);
        assertThat(within(puppet.ref.callAsync("hi", String.class))).isEqualTo("hi");
        assertThat(puppet.<Thread>ask(ctx -> Thread.currentThread())).isNotSameAs(Thread.currentThread());
        assertThatThrownBy(() -> puppet.ref.call("text", Long.class))
                .isInstanceOf(ActorException.class)
                .hasMessageContaining("the reply is String, not the expected Long");
    }

    @Test
    void aReturnedStageRepliesWhenItCompletes() {
        Puppet puppet = puppet();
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
        Puppet puppet = puppet();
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
        Puppet puppet = puppet(SpawnOptions.named("slow"));
        Puppet.Question<Object> defer = ctx -> puppet.received.add(ctx.deferReply());
        ActorRef slow = node.ref("slow");
        CompletableFuture<Object> answer = blocking ? inBackground(() -> slow.call(defer)) : slow.callAsync(defer);
        Reply reply = (Reply) puppet.next();
        time.awaitAndAdvance(Duration.ofSeconds(5));
        assertThat(failureOf(answer)).isInstanceOf(CallTimeoutException.class).hasMessageContainingAll("'slow'", "5 s");
        assertThat(reply.isAwaited()).isFalse();
        reply.send("late");
        assertThat(deadLetters(DeadLetter.Reason.LATE_REPLY)).containsExactly("late");
    }

    @Test
    void aBlockingCallTimesOutInRealTime() {
        start(builder -> builder.callTimeout(Duration.ofMillis(20)));
        Puppet puppet = puppet();
        block(puppet.ref);
        assertThatThrownBy(puppet::seen)
                .isInstanceOf(CallTimeoutException.class)
                .hasMessageContaining("20 ms");
    }

    @Test
    void aCallWhoseDeadlinePassedInTheQueueIsNotRun() {
        Puppet puppet = puppet();
        Gate gate = block(puppet.ref);
        Puppet.Question<Object> request = ctx -> puppet.received.add("ran");
        CompletableFuture<Object> answer =
                puppet.ref.withTimeout(Duration.ofSeconds(1)).callAsync(request);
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
        assertThatThrownBy(() -> node.ref("nobody").call("hi", String.class))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageStartingWith("call String to 'nobody' failed: no process has that address");
        Puppet full = puppet(SpawnOptions.defaults().withMailboxCapacity(1));
        block(full.ref);
        full.ref.send("fills it");
        assertThat(full.ref.callAsync("hi", String.class).exceptionNow())
                .isInstanceOf(MailboxFullException.class)
                .hasMessageContaining("its mailbox is full (1 messages)");
        ActorRef deaf = node.spawn(() -> new Actor() {});
        for (int twice = 0; twice < 2; twice++) {
            assertThatThrownBy(() -> deaf.call("hi", String.class)).isInstanceOf(UnhandledRequestException.class);
        }
    }

    @Test
    void callerLearnsAtOnceWhenTheHandlerCrashes() {
        Puppet puppet = puppet();
        Throwable thrown = catchThrowable(() -> puppet.ref.call(Puppet.crashingCall("boom")));
        assertThat(thrown).isInstanceOf(ActorCrashedException.class).cause().hasMessage("boom");
        assertThat(thrown.getStackTrace())
                .anyMatch(frame -> frame.getMethodName().equals("callerLearnsAtOnceWhenTheHandlerCrashes"));
    }

    @Test
    void callerLearnsTheExitStatusOfATargetThatDiesOrHasDied() {
        Puppet puppet = puppet();
        CompletableFuture<Object> deferred = puppet.askAsync(ActorContext::deferReply);
        CompletableFuture<Object> staged = puppet.askAsync(ctx -> new CompletableFuture<>());
        Gate gate = block(puppet.ref);
        CompletableFuture<Object> queued = puppet.askAsync(ctx -> "never");
        ExitStatus status = ExitStatus.failure("tired");
        node.exit(puppet.ref, status);
        gate.open();
        exitOf(puppet.ref);
        assertThat(List.of(deferred, staged, queued, puppet.askAsync(ctx -> "never")))
                .allSatisfy(call -> assertThat(((NoSuchActorException) failureOf(call)).exitStatus())
                        .contains(status));
    }

    @Test
    void aRejectionIsAnAnswer() {
        class Overdrawn extends CallRejectedException {
            Overdrawn() {
                super("overdrawn");
            }
        }
        Puppet puppet = puppet();
        assertThatThrownBy(() -> puppet.run(ctx -> {
                    throw new Overdrawn();
                }))
                .isInstanceOf(Overdrawn.class);
        assertThat(puppet.seen()).isEmpty();
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void theReplyReachesAProcessWhoseMailboxIsFull() {
        Puppet server = puppet();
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
    void forwardKeepsTheSenderAndThePendingReply() {
        Puppet back = puppet();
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
        assertThat(back.thrownBy(ctx -> front.call("round", String.class))).isInstanceOf(DeadlockException.class);

        node.kill(back.ref);
        assertThatThrownBy(() -> front.call("hi", String.class)).isInstanceOf(NoSuchActorException.class);
    }

    @Test
    void chainedCodeRunsOutsideEveryProcessAndComesBackThroughTheExecutor() {
        Puppet server = puppet();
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
        Puppet puppet = puppet();
        block(puppet.ref);
        Thread.currentThread().interrupt();
        Throwable thrown = catchThrowable(puppet::seen);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(thrown).isInstanceOf(ActorException.class).hasMessageContaining("interrupted");
    }
}
