package io.actorboot.spring.internal.kotlin;

import io.actorboot.Cancellable;
import io.actorboot.spring.internal.context.CallbackLoop;
import java.util.concurrent.TimeUnit;
import kotlin.Unit;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlinx.coroutines.CancellableContinuation;
import kotlinx.coroutines.CoroutineDispatcher;
import kotlinx.coroutines.Delay;
import kotlinx.coroutines.DelayKt;
import kotlinx.coroutines.DisposableHandle;
import org.jspecify.annotations.Nullable;

/** Resumes coroutines in their process. Their delays follow the node's clock, which a test can move. */
final class ProcessDispatcher extends CoroutineDispatcher implements Delay {

    /** A longer delay is endless, and would overflow the clock. */
    private static final long LONGEST_MILLIS = TimeUnit.DAYS.toMillis(10_000);

    private final CallbackLoop loop;

    ProcessDispatcher(CallbackLoop loop) {
        this.loop = loop;
    }

    @Override
    public void dispatch(CoroutineContext context, Runnable block) {
        loop.execute(block);
    }

    @Override
    public void scheduleResumeAfterDelay(long millis, CancellableContinuation<? super Unit> continuation) {
        Cancellable timer = schedule(millis, () -> continuation.resumeUndispatched(this, Unit.INSTANCE));
        continuation.invokeOnCancellation(cause -> {
            timer.cancel();
            return Unit.INSTANCE;
        });
    }

    @Override
    public DisposableHandle invokeOnTimeout(long millis, Runnable block, CoroutineContext context) {
        return schedule(millis, block)::cancel;
    }

    private Cancellable schedule(long millis, Runnable task) {
        long nanos = TimeUnit.MILLISECONDS.toNanos(Math.min(millis, LONGEST_MILLIS));
        return loop.node.time().schedule(nanos, () -> loop.execute(task));
    }

    @Override
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public @Nullable Object delay(long millis, Continuation<? super Unit> continuation) {
        return DelayKt.delay(millis, continuation);
    }
}
