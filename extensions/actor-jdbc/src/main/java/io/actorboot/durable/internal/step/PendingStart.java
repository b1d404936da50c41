package io.actorboot.durable.internal.step;

import io.actorboot.Cancellable;
import io.actorboot.durable.internal.relay.StoredDelivery;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spring.internal.component.ComponentInvocation;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The start of a named process that has found no database. The process stays alive and tries again, and fails its calls
 * meanwhile. If it ended instead, its calls would wait for their time-outs, and its supervisor might give up.
 *
 * @param start the callback that has not run yet
 * @param cause why the state could not be loaded
 */
record PendingStart(ComponentInvocation start, Throwable cause) implements Runnable {

    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** Sends this object to the process as a task, after a pause. */
    void retryLater() {
        Executor process = start.context().executor();
        Cancellable timer = start.node().time().schedule(PAUSE_NANOS, () -> process.execute(this));
        ProcessSpi.of(start.context()).onRelease(PendingStart.class, timer::cancel);
    }

    /** The process recognizes the task, and does not run it. */
    @Override
    public void run() {}

    /** Fails a message that has come too early. */
    void refuse(ComponentInvocation invocation, @Nullable StoredDelivery delivery) {
        ProcessSpi.Handling handling = ProcessSpi.of(invocation.context()).handling();
        if (handling.returnsReply()) {
            invocation.context().deferReply();
        }
        Outcome outcome = new Outcome(Outcome.Kind.UNAVAILABLE, cause);
        if (delivery != null) {
            delivery.finish(outcome);
        }
        handling.onLoss().accept(outcome.toException("The step"));
    }
}
