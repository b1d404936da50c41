package io.actorboot.spi.inspect;

import io.actorboot.ExitStatus;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The counters that the processes of one component, or of one class, share. */
public interface ComponentStats {

    /**
     * Returns the component's name or the class's simple name. Once there are too many names, the later components
     * share the name {@code other}.
     */
    String name();

    /** Returns how many messages and calls have reached a handler. */
    long messages();

    /** Returns how often a supervisor has restarted one of its processes. */
    long restarts();

    /** Returns how many processes have been spawned. */
    long spawned();

    /** Returns how many processes have ended in this way. */
    long exits(ExitStatus.Kind kind);

    /** Returns the latest exit that was not normal. For a meta-process, only an exit with an exception counts. */
    Optional<LastFailure> lastFailure();

    /** Times one message in each time slice, which is every message while there are few. */
    void sample(Timings timings);

    /** Receives the samples, on the process's own thread. */
    interface Timings {
        /** A handler has run for this long. */
        void handled(long nanos);

        /** A message has waited this long for its handler. */
        void waited(long nanos);
    }

    /**
     * An exit that was not normal.
     *
     * @param time when the process was released
     * @param process how the log calls the process
     * @param name the name of the process, or of its pool or keyed actor
     * @param key the key of the process
     * @param status how it ended
     */
    record LastFailure(
            Instant time,
            String process,
            @Nullable String name,
            @Nullable String key,
            ExitStatus status) {}
}
