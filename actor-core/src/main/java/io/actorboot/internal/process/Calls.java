package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.report.CallsInTransactions;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.EventLoops;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spi.SendGate;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The caller's side of a call.
 *
 * <p>A call is a {@link PendingCall} that travels to the target like any other message, so the handler never runs on
 * the caller's thread. A blocking call then waits on the {@link Wait} of the pending call, and keeps its own time-out.
 * If the caller is a process, it first publishes that wait to {@link Deadlocks}, so that a call which could never be
 * answered fails at once. An asynchronous call returns a future instead, and a timer ends it if no reply comes.
 */
public final class Calls {

    private Calls() {}

    static @Nullable Object call(Ref target, Object request, Class<?> replyType) {
        target.runtime().interleave();
        Runner runner = Runner.current();
        PendingCall call = begin(target, request, replyType, null, runner);
        LocalProcess caller = call.caller;
        if (runner == null && EventLoops.ownsCurrentThread()) {
            throw new IllegalStateException(call.errorPrefix() + "it would block "
                    + Thread.currentThread().getName()
                    + ", an event loop. Use callAsync, or a contract method that returns CompletableFuture.");
        }
        NameBinding<LocalProcess> binding = target.binding();
        if (binding != null && binding.reservedFor() != null && binding.responsibleProcess() == null) {
            call.fail(Failure.NOT_STARTED);
        }
        String transaction = transactionOf(caller);
        if (transaction != null) {
            target.runtime().callsInTransactions.begin(transaction, target);
        }
        try {
            if (caller != null && target.laneFor(caller) == Lane.MAIN) {
                call.wait.setRequest(request);
            }
            Deadlocks.beginWait(caller, call.wait);
            if (!call.wait.isDone()) {
                // This runner is about to block, so it must not be chosen to run the target next.
                submit(call, runner, null);
            }
            long timeout = target.timeoutNanos();
            // A call to another node always parks. It uses a timer, because the timed park of a virtual thread would
            // wake one more thread each time.
            boolean byTimer = call.hasLeftNode && !call.wait.isDone();
            if (byTimer) {
                call.expireWith(target.runtime().time.schedule(timeout, call::timeOut));
            }
            if (!call.wait.await(target.runtime(), runner, byTimer ? Nanos.FOREVER : timeout, () -> false)) {
                if (Thread.currentThread().isInterrupted()) {
                    call.fail(Failure.INTERRUPTED);
                }
                call.timeOut();
            }
        } finally {
            Deadlocks.endWait(caller);
            if (transaction != null) {
                target.runtime().callsInTransactions.end(hasTimedOut(call));
            }
        }
        call.countIfFailed();
        return call.result();
    }

    /**
     * Makes a call without blocking. If an executor is given, the executor completes the future, and it must not run a
     * task on the submitting thread.
     */
    public static CompletableFuture<@Nullable Object> callAsync(
            Ref target, Object request, Class<?> replyType, @Nullable Executor completer) {
        CompletableFuture<@Nullable Object> future = target.runtime().newFuture();
        Runner runner = Runner.current();
        PendingCall call = begin(target, request, replyType, future, runner);
        call.completer = completer;
        if (request instanceof ContractCall contract) {
            reportIfSuspendedInTransaction(call, contract);
        }
        call.expireWith(target.runtime().time.schedule(target.timeoutNanos(), call::timeOut));
        if (!submit(call, runner, runner).isAccepted()) {
            // Nothing is chained on the future yet, so it may fail on this thread.
            call.completeFuture();
        }
        return future;
    }

    /** The caller of a suspending function waits for it. Of other asynchronous calls, that is not known. */
    private static void reportIfSuspendedInTransaction(PendingCall call, ContractCall contract) {
        String transaction = transactionOf(call.caller);
        if (transaction != null && MethodSignatures.isSuspending(contract.method())) {
            CallsInTransactions calls = call.target.runtime().callsInTransactions;
            calls.begin(transaction, call.target);
            AtomicBoolean hasEnded = new AtomicBoolean();
            call.whenDone(() -> {
                if (!hasEnded.getAndSet(true)) {
                    calls.end(hasTimedOut(call));
                }
            });
        }
    }

    private static @Nullable String transactionOf(@Nullable LocalProcess caller) {
        SendGate gate = HeldEffects.gateOf(caller);
        return gate == null ? null : gate.openTransaction();
    }

    private static boolean hasTimedOut(PendingCall call) {
        return call.wait.outcome() instanceof Failure failure && failure.reason() == CallFailure.TIMEOUT;
    }

    private static PendingCall begin(
            Ref target,
            Object request,
            Class<?> replyType,
            @Nullable CompletableFuture<@Nullable Object> future,
            @Nullable Runner runner) {
        requireNonNull(request, "request");
        requireNonNull(replyType, "replyType");
        LocalProcess caller = MessageDelivery.senderOn(runner);
        if (caller != null && caller.kind.isAuxiliary()) {
            throw new IllegalStateException(caller + " is a meta-process, and so cannot call. Send a message instead.");
        }
        if (caller != null) {
            caller.checkNotStopping("call");
            SendGate gate = HeldEffects.gateOf(caller);
            if (gate != null) {
                gate.beforeCall();
            }
        }
        long deadline = target.runtime().time.nanoTime() + target.timeoutNanos();
        return new PendingCall(target, request, replyType, caller, future, deadline);
    }

    /** {@code nextOn} is the runner of this thread if it should run the target next, and otherwise null. */
    private static DeliveryResult submit(PendingCall call, @Nullable Runner runner, @Nullable Runner nextOn) {
        Envelope envelope = MessageDelivery.wrap(call, call.caller, call.target, runner);
        return MessageDelivery.deliver(call.target, call.target.laneFor(call.caller), envelope, call.caller, nextOn);
    }
}
