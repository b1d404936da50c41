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
import io.actorboot.spi.testing.Tap;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The run of {@code onStart}, and its outcome for whoever waits. A failed start is reported after the release. */
public final class Startup {

    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

    /** What {@code current} holds in the callbacks that have no message. */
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

    /** For a start that nobody waits for. Call it before the start runs. */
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
            cause.setStackTrace(runner.thread().getStackTrace());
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
            // Only now is it known whose restart this is.
            if (process.lazyStateOrEmpty().restartedAfter != null) {
                process.runtime.components.named(process.kind.counters().name()).addRestart();
            }
        }
    }

    private void succeeded() {
        Naming.releaseUnclaimed(process);
        if (process.slot != null) {
            process.slot.onAvailable(process);
        }
        finish(null);
        if (supervisor != null) {
            ChildSupervision.sendNotice(supervisor, new Supervision.Started(process.self));
        }
    }

    private void failed(Throwable thrown) {
        if (thrown instanceof SpawnException nested && nested.getCause() != null) {
            // The real exception has been logged where it happened, and is the one that the spawner wants.
            nestedFailure = nested.getMessage();
            if (process.end(ExitStatus.failure(nested.getCause()))) {
                process.runtime.log.error("{} failed to start, because a process that it spawned did", process);
                process.runtime.reportToTest(Tap.Kind.CRASH, process, null, nested.getCause());
            }
        } else if (process.end(ExitStatus.failure(thrown))) {
            process.reportCrash("failed to start", thrown);
        }
    }

    /** Called with the exit status at the end of the release, or with null for success. */
    void finish(@Nullable ExitStatus failure) {
        if (timer != null) {
            timer.cancel();
        }
        wait.complete(failure);
    }

    /** For a start whose wait is done. */
    void throwIfFailed() {
        if (wait.outcome() instanceof ExitStatus status) {
            String why = requireNonNullElse(nestedFailure, status.reason());
            throw new SpawnException("could not start " + process + ": " + why, status.cause());
        }
    }
}
