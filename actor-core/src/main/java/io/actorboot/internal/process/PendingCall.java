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
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.testing.Tap;
import java.lang.invoke.MethodType;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A call that has not been answered yet. It is the message that carries the request, and also the {@link Reply}.
 *
 * <p>A call can end in many ways at once: the handler answers, the target ends, the time-out passes, or a deadlock is
 * found. Each of them tries to complete the call's {@link Wait}, and the first one wins. The winner cancels the timer
 * and tells the caller. A reply that loses becomes a dead letter.
 *
 * <p>A handler may defer its reply. The process then <em>owes</em> the call, and fails it if the process ends first.
 * The timer, the owing process and the clean-up action are all set without a lock against completion. Each setter
 * writes its field and then reads the outcome, and {@code complete} writes the outcome and then reads the fields, so at
 * least one of the two does the clean-up.
 */
public class PendingCall extends SystemMessage implements Reply {
    private static final int MAX_CHAIN = 16;

    final Wait wait;

    /** The executor that completes the future, or null for a runner. It is set before the call is sent. */
    @Nullable
    Executor completer;

    public final Ref target;
    private final Class<?> replyType;
    final @Nullable LocalProcess caller;
    private final @Nullable CompletableFuture<@Nullable Object> future;
    public final long deadline;

    /**
     * Explains a time-out, given its length. It is set while something holds the call back and knows a better reason.
     */
    private volatile @Nullable LongFunction<Failure> timeoutExplanation;

    /** Whether the call has gone to another node. It is only a hint, for the caller's own thread. */
    boolean hasLeftNode;

    /** Runs when the call is done. For example, it removes the call from the connections that it has crossed. */
    private volatile @Nullable Runnable cleanUp;

    private volatile @Nullable Cancellable expiry;

    /** The process that fails this call if it ends first. */
    private volatile @Nullable LocalProcess owedBy;

    private volatile @Nullable Failure failureAtRelease;

    public PendingCall(
            Ref target,
            Object request,
            Class<?> replyType,
            @Nullable LocalProcess caller,
            @Nullable CompletableFuture<@Nullable Object> future,
            long deadline) {
        super(Kind.ORDINARY, request);
        this.wait = new Wait(target, Wait.Kind.CALL);
        this.target = target;

        this.replyType = replyType;
        this.caller = caller;
        this.future = future;
        this.deadline = deadline;
    }

    public void expireWith(Cancellable timer) {
        expiry = timer;
        if (wait.isDone()) { // complete() does this write and this read in the other order
            timer.cancel();
        }
    }

    /**
     * Returns whether the envelope holds a call that a process of this node has made, directly or through a chain of
     * calls on this node, and that process passes the test.
     */
    public static boolean isCausedBy(Envelope envelope, Predicate<LocalProcess> test) {
        Envelope link = envelope;
        for (int i = 0; i < MAX_CHAIN && link != null && link.message() instanceof PendingCall call; i++) {
            if (call.caller != null && test.test(call.caller)) {
                return true;
            }
            link = call.caller == null ? null : call.caller.currentEnvelope();
        }
        return false;
    }

    @Override
    protected void deliver(LocalProcess process, Envelope envelope) throws Exception {
        if (!isCallerSpinning() && !isWorthRunning()) {
            Dispatch.deadLetter(process, envelope, DeadLetter.Reason.EXPIRED);
            timeOut();
            return;
        }
        process.turn().handled++;
        process.turn().callerBlocks = callerBlocks();
        Object request = payload();
        Object reply;
        try {
            reply = request instanceof ContractCall call
                    ? Dispatch.contract(process, call)
                    : process.runtime.extensions.handleCall(process, request);
        } catch (CallRejectedException rejection) {
            reject(rejection);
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
            answer(reply, reply, null);
        }
    }

    /** Such a caller has only just made the call, so the clock need not be read.  */
    private boolean isCallerSpinning() {
        return caller != null && future == null && wait.isSpinning();
    }

    /** Returns whether a thread of this node is blocked on the call, and so may send its next call at once. */
    public boolean callerBlocks() {
        return future == null;
    }

    public void markLeftNode() {
        hasLeftNode = true;
    }

    private void answerFromStage(@Nullable Object value, @Nullable Throwable thrown) {
        if (thrown == null) {
            answer(value, value, null);
        } else {
            reject(thrown instanceof CompletionException ? requireNonNullElse(thrown.getCause(), thrown) : thrown);
        }
    }

    /**
     * Makes the process owe the reply. Any thread may answer from now on, so the caller waits for no particular
     * process.
     */
    void defer(LocalProcess process) {
        wait.awaited = null;
        markOwedBy(process);
    }

    /** Records that the running handler will answer later, so that its return value is not the reply. */
    public Reply deferReply(LocalProcess process) {
        process.turn().checkMayAnswerLater("defer the reply");
        if (!process.turn().answeredElsewhere) {
            process.turn().answeredElsewhere = true;
            defer(process);
        }
        return this;
    }

    /** Answers with an exception from the running handler, so that its return value is not the reply. */
    public void rejectInHandler(LocalProcess process, Exception rejection) {
        process.turn().answeredElsewhere = true;
        if (HeldEffects.hold(process, SendGate.Kind.REJECTION, callerRef(), rejection, any -> reject(rejection))) {
            defer(process);
        } else {
            reject(rejection);
        }
    }

    void redirect(Ref next, Lane lane) {
        wait.setRequest(lane == Lane.MAIN ? payload() : null);
        clearOwedBy();
        waitFor(next);
    }

    /** Records which ref has the call now, for the detection of deadlocks. */
    public void waitFor(Ref next) {
        wait.awaited = next;
        if (caller != null && caller.waitingOn == wait) {
            Deadlocks.breakCycle(caller);
        }
    }

    /** The caller waits for this process alone from now on, and not for the next process at the same address. */
    void failAtRelease(LocalProcess process, Failure failure) {
        wait.awaited = process.self;
        failureAtRelease = failure;
        markOwedBy(process);
    }

    private void markOwedBy(LocalProcess process) {
        if (owedBy != process) {
            clearOwedBy();
        }
        owedBy = process;
        process.lazyState().owedCalls.put(this, this);
        // complete() writes the outcome and then reads owedBy, so one of the two removes the call.
        if (wait.isDone()) {
            removeFromOwedCalls(process);
        }
    }

    private void clearOwedBy() {
        LocalProcess process = owedBy;
        if (process != null) {
            owedBy = null;
            removeFromOwedCalls(process);
        }
    }

    private void removeFromOwedCalls(LocalProcess process) {
        process.lazyState().owedCalls.remove(this);
        StopRequest.queueIfNothingIsOwed(process);
    }

    @Override
    public void send(@Nullable Object value) {
        afterCommit(SendGate.Kind.REPLY, value, held -> answer(held, held, null));
    }

    @Override
    public CompletableFuture<Delivery> sendConfirmed(@Nullable Object value) {
        NodeRuntime runtime = target.runtime();
        Receipt receipt = Receipt.ofAcceptance(runtime, runtime.callTimeoutNanos);
        afterCommit(SendGate.Kind.REPLY, value, held -> answer(held, held, receipt));
        return receipt.toFuture(runtime, () -> "send failed: ");
    }

    /** Runs quick code when the call is done. The code must do no harm if it runs twice. */
    public void whenDone(Runnable code) {
        synchronized (this) {
            Runnable before = cleanUp;
            cleanUp = before == null
                    ? code
                    : () -> {
                        before.run();
                        code.run();
                    };
        }
        // complete() writes the outcome and then reads cleanUp, so at least one of the two runs the code.
        if (wait.isDone()) {
            code.run();
        }
    }

    @Override
    public void fail(Throwable exception) {
        afterCommit(SendGate.Kind.FAILURE, requireNonNull(exception, "exception"), any -> reject(exception));
    }

    @Override
    public boolean isAwaited() {
        // Check the clock too, because the timer that ends the wait may be running late.
        return !wait.isDone() && target.runtime().time.nanoTime() - deadline < 0;
    }

    @Override
    public void onCancel(Runnable action) {
        requireNonNull(action, "action");
        LocalProcess asking = LocalProcess.runningOn(Runner.current());
        whenCancelled(() -> target.runtime().execute(() -> {
            try {
                if (asking == null) {
                    action.run();
                } else if (!asking.isEnding()) {
                    asking.context.executor().execute(action);
                }
            } catch (RejectedExecutionException justEnded) {
                // The action is a dead letter.
            }
        }));
    }

    /** Runs quick code once if the caller gives up before the call has its answer. */
    public void whenCancelled(Runnable code) {
        AtomicBoolean hasRun = new AtomicBoolean();
        Runnable once = () -> {
            if (!hasRun.getAndSet(true)) {
                code.run();
            }
        };
        whenDone(() -> {
            if (wait.outcome() instanceof Failure failure
                    && (failure.reason() == CallFailure.TIMEOUT || failure.reason() == CallFailure.INTERRUPTED)) {
                once.run();
            }
        });
        watchCaller(() -> {
            if (!wait.isDone()) {
                once.run();
            }
        });
    }

    /** Runs quick code when the caller stops waiting, which does not end the call. It may also run after the answer. */
    protected void watchCaller(Runnable givenUp) {
        if (future != null) {
            var unused = future.whenComplete((value, thrown) -> givenUp.run());
        }
    }

    public boolean isWorthRunning() {
        return isAwaited();
    }

    public void explainTimeoutWith(@Nullable LongFunction<Failure> explanation) {
        timeoutExplanation = explanation;
    }

    public void timeOut() {
        LongFunction<Failure> explanation = timeoutExplanation;
        long nanos = target.timeoutNanos();
        fail(explanation == null ? target.runtime().callsInTransactions.timeOut(nanos) : explanation.apply(nanos));
    }

    private void afterCommit(SendGate.Kind kind, @Nullable Object value, Consumer<@Nullable Object> answer) {
        LocalProcess process = LocalProcess.runningOn(Runner.current());
        if (!HeldEffects.hold(process, kind, callerRef(), value, answer)) {
            answer.accept(value);
        }
    }

    /** Fails the call at once, unless it has an outcome already. */
    public void failWith(RuntimeException exception) {
        fail(Failure.thrown(exception));
    }

    private Ref callerRef() {
        return caller == null ? target.runtime().externalSender() : caller.self;
    }

    private void reject(Throwable exception) {
        answer(Failure.thrown(exception), exception, null);
    }

    public void answer(@Nullable Object outcome, @Nullable Object shownAs, @Nullable Receipt receipt) {
        NodeRuntime runtime = target.runtime();
        if (runtime.hooks != null) {
            runtime.reportToTest(Tap.Kind.REPLY, answering(), caller == null ? null : caller.self, shownAs);
        }
        if (!complete(outcome, receipt)) {

            runtime.deadLetters.record(shownAs, target, callerRef().address(), DeadLetter.Reason.LATE_REPLY);
            if (receipt != null) {
                receipt.report(DeliveryResult.CLOSED);
            }
        }
    }

    /** Returns the process whose answer this thread is giving, or null if it is no process's. */
    public @Nullable LocalProcess answering() {
        LocalProcess owing = owedBy;
        return owing != null ? owing : LocalProcess.runningOn(Runner.current());
    }

    public void fail(Failure failure) {
        complete(failure);
    }

    public boolean complete(@Nullable Object outcome) {
        return complete(outcome, null);
    }

    private boolean complete(@Nullable Object outcome, @Nullable Receipt receipt) {
        if (!wait.complete(outcome)) {
            return false;
        }
        try {
            clearOwedBy();
            Cancellable timer = expiry;
            if (timer != null) {
                timer.cancel();
            }
            Runnable code = cleanUp;
            if (code != null) {
                code.run();
            }
        } finally {
            tellCaller(outcome, receipt); // even if memory has run out, because a call has only one outcome
        }
        return true;
    }

    /** Passes the outcome to the caller. It is called once. A caller that blocks has been woken already. */
    public void tellCaller(@Nullable Object outcome, @Nullable Receipt receipt) {
        for (boolean told = future == null; !told; ) {
            try {
                completeFutureLater();
                told = true;
            } catch (OutOfMemoryError e) {
                OutOfMemory.pause(); // the timer is cancelled, so nothing else would complete the future
            }
        }
        if (receipt != null) {
            receipt.report(DeliveryResult.ACCEPTED);
        }
    }

    /** Code that is chained on the future must run outside the answering process, and not on the timer thread. */
    private void completeFutureLater() {
        try {
            if (completer != null) {
                completer.execute(this::completeFuture);
                return;
            }
        } catch (RejectedExecutionException shutDown) {
            completer = null;
        }
        target.runtime().execute(this::completeFuture);
    }

    void completeFuture() {
        do {
            try {
                completeFutureOnce();
            } catch (OutOfMemoryError e) {
                OutOfMemory.pause();
            }
        } while (!requireNonNull(future).isDone());
    }

    private void completeFutureOnce() {
        try {
            requireNonNull(future).complete(result());
        } catch (RuntimeException failure) {
            Throwable checked = payload() instanceof ContractCall ? ContractCall.checkedRejectionIn(failure) : null;
            if (requireNonNull(future).completeExceptionally(requireNonNullElse(checked, failure))
                    || future.isCancelled()) {
                countIfFailed();
            }
        }
    }

    void countIfFailed() {
        if (wait.outcome() instanceof Failure failure) {
            target.runtime().failedCalls(failure.reason()).increment();
        }
    }

    /** Returns the reply of a call that is done, or throws its failure. */
    @Nullable
    Object result() {
        Object outcome = wait.outcome();
        if (outcome instanceof Failure failure) {
            throw failure.toException(errorPrefix());
        }

        if (replyType == Object.class || fits(outcome)) {
            return outcome;
        }
        throw new ActorException(errorPrefix() + "the reply is " + Formatting.typeOf(outcome) + ", not the expected "
                + Formatting.of(replyType) + ".");
    }

    private boolean fits(@Nullable Object reply) {
        if (reply == null) {
            return !replyType.isPrimitive() || replyType == void.class;
        }
        return replyType.isInstance(reply)
                || MethodType.methodType(replyType).wrap().returnType().isInstance(reply);
    }

    String errorPrefix() {
        return target.describeFailedCall(payload());
    }

    @Override
    public Object payload() {
        return requireNonNull(super.payload());
    }

    @Override
    protected void lost(Failure why) {
        fail(requireNonNullElse(failureAtRelease, why));
    }

    @Override
    protected Object toForward() {
        return this;
    }
}
