package io.actorboot.log;

import io.actorboot.ActorContext;
import io.actorboot.Address;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** One line, as a sink gets it. Immutable. Only the runtime implements this interface. */
public interface LogEntry {

    /** Returns when it was logged. */
    Instant time();

    /** Returns its level. */
    LogLevel level();

    /** Returns what kind of thing logged it. */
    Source source();

    /** Returns the pid of the process that logged it, or the meta-process's alias. */
    Optional<Address> origin();

    /** Returns the text, with its arguments filled in. */
    String text();

    /** Returns the process's name, key and fields, and the line's own key-value pairs. */
    Map<String, String> fields();

    /** Returns the exception that was logged with it, if one was. */
    Optional<Throwable> exception();

    /** What logs. */
    enum Source {
        /** The runtime itself: crashes, restarts, dead letters and the like. */
        NODE,
        /** A process, through {@link ActorContext#log()}. */
        PROCESS,
        /** A meta-process. */
        META_PROCESS,
        /** The connections to other nodes. */
        NETWORK
    }
}
