package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.CallRejectedException;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Reply;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.Attach;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.testing.Tap;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.supervision.Pool;
import java.lang.invoke.MethodType;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** A request on its way, and the one place where its answer, failure and time-out race. The first of them wins. */
sealed class PendingCall extends SystemMessage implements Reply permits IncomingCall {

    final Wait wait;

    /** Where the future is completed, if not on a runner. Set before the call is posted. */
    @Nullable
    Executor completer;

    final Ref target;
    private final Object request;
    private final Class<?> replyType;
    private final @Nullable LocalProcess caller;
    private final @Nullable CompletableFuture<@Nullable Object> future;
    final long deadline;

    /** Set while it waits for a node to serve its shard. */
    volatile @Nullable Shard waitsAt;

    /** Whether it has gone to another node. Only a hint, for the caller's own thread. */
    boolean hasCrossed;

    /** Takes it out of the books of the connections that it has crossed. */
    private volatile @Nullable Runnable cleanUp;

    private volatile @Nullable Cancellable expiry;

    /** The process that fails this call if it ends first. */
    private volatile @Nullable LocalProcess debtor;

    private volatile @Nullable Failure failureAtRelease;

    PendingCall(
            Ref target,
            Object request,
            Class<?> replyType,
            @Nullable LocalProcess caller,
            @Nullable CompletableFuture<@Nullable Object> future,
            long deadline) {
        this.wait = new Wait(target, Wait.Kind.CALL);
        this.target = target;
        this.request = request;
        this.replyType = replyType;
        this.caller = caller;
        this.future = future;
        this.deadline = deadline;
    }

    void expireWith(Cancellable timer) {
        expiry = timer;
        if (wait.isDone()) { // read after the write, and complete() does the two in the other order
            timer.cancel();
        }
    }

    @Override
    void deliver(LocalProcess process, Envelope envelope) throws Exception {
        if (!isWorthRunning()) {
            Dispatch.deadLetter(process, envelope, DeadLetter.Reason.EXPIRED);
            timeOut();
            return;
        }
        process.turn().handled++;
        process.turn().callerBlocks = future == null && !(this instanceof IncomingCall);
        Object reply;
        try {
            reply = switch (request) {
                case ContractCall call -> Dispatch.contract(process, call);
                case Attach attach -> MetaProcesses.attach(process, attach);
                default -> process.actor().onCall(process.context, request);
            };
        } catch (CallRejectedException rejection) {
            answer(Failure.thrown(rejection), rejection);
            return;
        }
        if (process.turn().answeredElsewhere) {
            return;
        }
        if (process.turn().unhandled) {
            Dispatch.deadLetter(process, envelope, DeadLetter.Reason.UNHANDLED);
            fail(Failure.UNHANDLED);
        } else if (process.runtime.asStage(reply) instanceof CompletionStage<?> stage) {
            defer(process);
            var unused = stage.whenComplete(this::answerFromStage);
        } else {
            answer(reply, reply);
        }
    }

    private void answerFromStage(@Nullable Object value, @Nullable Throwable thrown) {
        if (thrown == null) {
            answer(value, value);
        } else {
            Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
            reject(requireNonNullElse(cause, thrown));
        }
    }

    /** From now on anyone may answer, so the caller waits for no process in particular. */
    void defer(LocalProcess process) {
        wait.server = null;
        oweTo(process);
    }

    void redirect(Ref next) {
        forgetDebt();
        waitFor(next);
    }

    /** Says who has the call now, for finding deadlocks. */
    void waitFor(Ref next) {
        wait.server = next;
        if (caller != null && caller.waitingOn == wait) {
            Deadlocks.breakCycle(caller);
        }
    }

    void failAtRelease(LocalProcess process, Failure failure) {
        failureAtRelease = failure;
        oweTo(process);
    }

    private void oweTo(LocalProcess process) {
        if (debtor != process) {
            forgetDebt();
        }
        debtor = process;
        synchronized (process) {
            // Read after the debtor is written, and complete() does the two in the other order.
            if (!wait.isDone()) {
                process.extras().owedCalls.put(this, this);
            }
        }
    }

    private void forgetDebt() {
        LocalProcess process = debtor;
        if (process != null) {
            debtor = null;
            synchronized (process) {
                process.extras().owedCalls.remove(this);
            }
        }
    }

    @Override
    public void send(@Nullable Object value) {
        replyAfterCommit(value, () -> answer(value, value));
    }

    @Override
    public CompletableFuture<Delivery> sendConfirmed(@Nullable Object value) {
        Receipt receipt = new Receipt(target.runtime(), target.runtime().callTimeoutNanos);
        replyAfterCommit(value, () -> answer(value, value, receipt));
        return receipt.future;
    }

    /** Runs quick code, which must do no harm if it runs twice, when the call is done. */
    void whenDone(Runnable code) {
        synchronized (this) {
            Runnable before = cleanUp;
            cleanUp = before == null
                    ? code
                    : () -> {
                        before.run();
                        code.run();
                    };
        }
        // Read after the code is written, and complete() does the two in the other order.
        if (wait.isDone()) {
            code.run();
        }
    }

    @Override
    public void fail(Throwable exception) {
        reject(requireNonNull(exception, "exception"));
    }

    @Override
    public boolean isAwaited() {
        // The clock too: the timer that ends the wait may be running late.
        return !wait.isDone() && target.runtime().time.nanoTime() - deadline < 0;
    }

    boolean isWorthRunning() {
        return isAwaited();
    }

    void timeOut() {
        Shard shard = waitsAt;
        fail(shard == null ? Failure.timedOut(target.timeoutNanos()) : shard.whyUnserved(target.timeoutNanos()));
    }

    private void replyAfterCommit(@Nullable Object value, Runnable answer) {
        if (!HeldEffects.hold(LocalProcess.on(Runner.current()), SendGate.Kind.REPLY, callerRef(), value, answer)) {
            answer.run();
        }
    }

    private Ref callerRef() {
        return caller == null ? target.runtime().outsider() : caller.self;
    }

    private void reject(Throwable exception) {
        answer(Failure.thrown(exception), exception);
    }

    private void answer(@Nullable Object outcome, @Nullable Object asLetter) {
        answer(outcome, asLetter, null);
    }

    void answer(@Nullable Object outcome, @Nullable Object asLetter, @Nullable Receipt receipt) {
        NodeRuntime runtime = target.runtime();
        if (runtime.taps != null) {
            LocalProcess answering = debtor != null ? debtor : LocalProcess.on(Runner.current());
            runtime.tell(Tap.Kind.REPLY, answering, caller == null ? null : caller.self, asLetter);
        }
        if (!complete(outcome, receipt)) {

            runtime.deadLetters.record(asLetter, target, callerRef().address(), DeadLetter.Reason.LATE_REPLY);
            if (receipt != null) {
                receipt.give(Delivery.NO_SUCH_ACTOR);
            }
        }
    }

    void fail(Failure failure) {
        complete(failure);
    }

    boolean complete(@Nullable Object outcome) {
        return complete(outcome, null);
    }

    private boolean complete(@Nullable Object outcome, @Nullable Receipt receipt) {
        if (!wait.complete(outcome)) {
            return false;
        }
        forgetDebt();
        Cancellable timer = expiry;
        if (timer != null) {
            timer.cancel();
        }
        Runnable code = cleanUp;
        if (code != null) {
            code.run();
        }
        tellCaller(outcome, receipt);
        return true;
    }

    /** Called once. A caller that blocks has been woken already. */
    void tellCaller(@Nullable Object outcome, @Nullable Receipt receipt) {
        if (future != null) {
            settleLater();
        }
        if (receipt != null) {
            receipt.give(Delivery.ACCEPTED);
        }
    }

    /** Whatever is chained on the future must run outside the answering process, and off the timer thread. */
    private void settleLater() {
        try {
            if (completer != null) {
                completer.execute(this::settle);
                return;
            }
        } catch (RejectedExecutionException shutDown) {
            completer = null;
        }
        target.runtime().execute(this::settle);
    }

    void settle() {
        try {
            requireNonNull(future).complete(result());
        } catch (RuntimeException failure) {
            if (requireNonNull(future).completeExceptionally(failure)) {
                countIfFailed();
            }
        }
    }

    void countIfFailed() {
        if (wait.outcome() instanceof Failure failure) {
            target.runtime().failedCalls(failure.reason()).increment();
        }
    }

    /** Returns the reply or throws the failure of a call that is done. */
    @Nullable
    Object result() {
        Object outcome = wait.outcome();
        if (outcome instanceof Failure failure) {
            throw failure.explain().apply(failed());
        }
        if (replyType == Object.class || fits(outcome)) {
            return outcome;
        }
        throw new ActorException(failed() + "the reply is " + Formatting.typeOf(outcome) + ", not the expected "
                + Formatting.of(replyType) + ".");
    }

    private boolean fits(@Nullable Object reply) {
        if (reply == null) {
            return !replyType.isPrimitive() || replyType == void.class;
        }
        return replyType.isInstance(reply)
                || MethodType.methodType(replyType).wrap().returnType().isInstance(reply);
    }

    String failed() {
        return request instanceof NodeRequest errand
                ? "could not " + errand.describe() + " on " + target + ": "
                : "call " + Formatting.typeOf(request) + " to " + target + " failed: ";
    }

    @Override
    Object payload() {
        return request;
    }

    @Override
    boolean matters() {
        return true;
    }

    @Override
    void lost(Failure why) {
        fail(requireNonNullElse(failureAtRelease, why));
    }

    @Override
    boolean isWork() {
        return !(request instanceof ContractCall call && call.method().getDeclaringClass() == Pool.class);
    }
}
