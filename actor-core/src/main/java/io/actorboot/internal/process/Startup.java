package io.actorboot.internal.process;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorFactory;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.RejectionMarker;
import io.actorboot.spi.testing.Tap;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * The start of one process, and its outcome for whoever waits.
 *
 * <p>The process's first turn calls {@link #run}, which makes the actor if the spawner has not, and then runs
 * {@code onStart}. If that returns, the process is alive, and the spawner or the supervisor is told. If it throws, the
 * process ends. If it takes too long, the process is killed, either by the waiting spawner or by a timer.
 *
 * <p>A failed start is reported only after the process has been released. So a spawner that tries again at once finds
 * the name free.
 */
public final class Startup {

    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

    /** The message of the current envelope during the callbacks that have no message. */
    static final SystemMessage NO_MESSAGE = SystemMessage.notice(null, (receiver, envelope) -> {});

    final Wait wait;

    private final LocalProcess process;
    private final @Nullable LocalProcess supervisor;
    private final @Nullable ActorFactory factory;
    private @Nullable Cancellable timer;
    private volatile @Nullable String nestedFailure;

    Startup(LocalProcess process, @Nullable LocalProcess supervisor, @Nullable ActorFactory factory) {
        this.factory = factory;
        this.process = process;
        this.supervisor = supervisor;
        this.wait = new Wait(process.self, Wait.Kind.START);
    }

    long timeoutNanos() {
        Optional<Duration> set = process.options.startTimeout();
        return set.isEmpty() && process.kind.supervises() ? Nanos.FOREVER : Nanos.of(set.orElse(DEFAULT_TIMEOUT));
    }

    /** Starts a timer for a start that no thread waits for. Call it before {@code onStart} runs. */
    void armTimeout() {
        if (timeoutNanos() < Nanos.FOREVER) {
            timer = process.runtime.time.schedule(timeoutNanos(), this::timeOut);
        }
    }

    void timeOut() {
        TimeoutException cause = new TimeoutException("the start did not finish within "
                + Formatting.of(Duration.ofNanos(timeoutNanos())) + ". Make it quicker, or raise its start time-out.");
        Runner runner = process.runner();
        if (runner != null) {
            cause.setStackTrace(runner.stackTrace());
        }
        if (Exits.kill(process, ExitStatus.failure(cause), true)) {
            process.reportCrash("failed to start", cause);
        }
    }

    void run() {
        process.turn().enterCallback(new Envelope(NO_MESSAGE, null, null));
        try {
            if (factory != null && supervisor == null) {
                // A router has started the process on demand. Its time runs only from now, because a burst of starts
                // may wait long for runners.
                armTimeout();
            }
            makeActor();
            process.actor().onStart(process.context);
            if (process.markStarted()) {
                succeeded();
            }
        } catch (Throwable e) {
            failed(e);
        }
        process.leaveCallback(process.turn());
        Thread.interrupted();
    }

    private void makeActor() throws Exception {
        try {
            if (factory != null) {
                process.setActor(Spawning.make(process.runtime, process.spawner(), factory, process.options));
                ProcessMetrics.spawned(process);
                if (process.kind.routes()) {
                    throw new IllegalArgumentException(
                            "a PoolSpec or KeyedSpec must itself be the factory of a supervisor's "
                                    + "child. It cannot be made by another factory, nor be a worker or a key.");
                }
            }
        } finally {
            // Only now is it known which component has been restarted.
            ProcessMetrics.starting(process);
        }
    }

    private void succeeded() {
        try {
            Naming.releaseUnclaimed(process);
            if (process.slot != null) {
                process.slot.onAvailable(process);
            }
        } finally {
            finish(null); // even if memory has run out, because the release does not report a start that has succeeded
        }
        if (supervisor != null) {
            ChildSupervision.sendNotice(supervisor, new Supervision.Started(process.self));
        }
        process.runtime.extensions.started(process);
    }

    private void failed(Throwable thrown) {
        if (thrown instanceof SpawnException nested && nested.getCause() != null) {
            // The original exception has been logged where it was thrown, and it is the exception that the spawner
            // wants.
            nestedFailure = nested.getMessage();
            if (process.end(ExitStatus.failure(nested.getCause()))) {
                String what = "failed to start, because a process that it spawned did";
                if (process.mayLogFailure(what, nested.getCause().getClass())) {
                    process.runtime.log.error("{} {}", process, what);
                }
                process.runtime.reportToTest(Tap.Kind.CRASH, process, null, nested.getCause());
            }
        } else if (!process.end(ExitStatus.failure(thrown))) {
            return;
        } else if (supervisor == null && RejectionMarker.isRejection(thrown)) {
            // The start has answered whoever wanted the process, as a handler answers its caller.
            process.runtime.reportToTest(Tap.Kind.CRASH, process, null, thrown);
            if (process.mayLogFailure("refused to start", thrown.getClass())) {
                process.runtime.log.info("{} refused to start: {}", process, Formatting.of(thrown));
            }
        } else {
            process.reportCrash("failed to start", thrown);
        }
    }

    /** Reports the outcome. It is null for success, or the exit status at the end of the release. */
    void finish(@Nullable ExitStatus failure) {
        if (timer != null) {
            timer.cancel();
        }
        wait.complete(failure);
    }

    /** Throws if the start has failed. Call it only when the wait is done. */
    void throwIfFailed() {
        if (wait.outcome() instanceof ExitStatus status) {
            String why = requireNonNullElse(nestedFailure, status.reason());
            throw new SpawnException("could not start " + process + ": " + why, status.cause());
        }
    }
}
