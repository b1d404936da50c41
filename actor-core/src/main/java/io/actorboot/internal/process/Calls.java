package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.transport.NodeRequest;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The caller's side of a call. The handler never runs on the caller's thread. */
public final class Calls {

    private Calls() {}

    static @Nullable Object call(Ref target, Object request, Class<?> replyType) {
        target.runtime().interleave();
        Runner runner = Runner.current();
        LocalProcess caller = LocalProcess.on(runner);
        PendingCall call = begin(target, request, replyType, caller, null);
        if (runner == null && EventLoops.ownsCurrentThread()) {
            throw new IllegalStateException(
                    call.failed() + "it would block " + Thread.currentThread().getName()
                            + ", an event loop. Use callAsync, or a contract method that returns CompletableFuture.");
        }
        NameBinding<LocalProcess> binding = target.binding();
        if (binding != null && binding.reservedFor() != null && binding.responsible() == null) {
            call.fail(Failure.NOT_STARTED);
        }
        try {
            if (caller != null) {
                call.wait.isWork = target.laneFor(caller) == Lane.MAIN && call.isWork();
            }
            Deadlocks.beginWait(caller, call.wait);
            if (!call.wait.isDone()) {
                // Not through this runner's slot: it is about to block.
                post(target, call, caller, null);
            }
            long timeout = target.timeoutNanos();
            // A remote call always parks, and a virtual thread's timed park would wake one more thread each time.
            boolean byTimer = call.hasCrossed && !call.wait.isDone();
            if (byTimer) {
                call.expireWith(target.runtime().time.schedule(timeout, call::timeOut));
            }
            if (!call.wait.await(target.runtime(), byTimer ? Nanos.FOREVER : timeout, () -> false)) {
                if (Thread.currentThread().isInterrupted()) {
                    call.fail(Failure.INTERRUPTED);
                }
                call.timeOut();
            }
        } finally {
            Deadlocks.endWait(caller);
        }
        call.countIfFailed();
        return call.result();
    }

    /** Blocks until another node has run an errand. */
    public static @Nullable Object errand(NodeRuntime runtime, String node, NodeRequest errand, Duration extraTime) {
        Ref target = RemoteRef.ofNode(runtime, node).view(null, runtime.callTimeoutNanos + extraTime.toNanos());
        return call(target, errand, Object.class);
    }

    /** The same for an errand about one target, with that ref's time-out. */
    static @Nullable Object errand(RemoteRef about, NodeRequest errand) {
        return call(about.itsNode().view(null, about.timeoutNanos()), errand, Object.class);
    }

    static CompletableFuture<@Nullable Object> callAsync(Ref target, Object request, Class<?> replyType) {
        return callAsync(target, request, replyType, null);
    }

    /** The future is completed through the executor, which must not run the task itself. */
    public static CompletableFuture<@Nullable Object> callAsync(ActorRef target, Object request, Executor completer) {
        return callAsync(Ref.of(target), request, Object.class, completer);
    }

    private static CompletableFuture<@Nullable Object> callAsync(
            Ref target, Object request, Class<?> replyType, @Nullable Executor completer) {
        Runner runner = Runner.current();
        LocalProcess caller = LocalProcess.on(runner);
        CompletableFuture<@Nullable Object> future = target.runtime().newFuture();
        PendingCall call = begin(target, request, replyType, caller, future);
        call.completer = completer;
        call.expireWith(target.runtime().time.schedule(target.timeoutNanos(), call::timeOut));
        if (!post(target, call, caller, runner)) {
            call.settle(); // nothing is chained on the future yet, so it can fail here and now
        }
        return future;
    }

    private static PendingCall begin(
            Ref target,
            Object request,
            Class<?> replyType,
            @Nullable LocalProcess caller,
            @Nullable CompletableFuture<@Nullable Object> future) {
        requireNonNull(request, "request");
        requireNonNull(replyType, "replyType");
        LocalProcess acting = MessageDelivery.senderOn(Runner.current());
        if (acting != null && acting.kind.isMeta()) {
            throw new IllegalStateException(acting + " is a meta-process, and so cannot call. Send a message instead.");
        }
        if (caller != null && caller.phase() == LocalProcess.Phase.STOPPING) {
            throw ProcessContext.notInOnStop(caller, "call");
        }
        long deadline = target.runtime().time.nanoTime() + target.timeoutNanos();
        return new PendingCall(target, request, replyType, caller, future, deadline);
    }

    private static boolean post(Ref target, PendingCall call, @Nullable LocalProcess caller, @Nullable Runner runner) {
        Envelope envelope = MessageDelivery.wrap(call, caller, target, Runner.current());
        return MessageDelivery.deliverQuietly(target, target.laneFor(caller), envelope, caller, runner);
    }
}
