package io.actorboot.log;

import io.actorboot.ActorContext;
import io.actorboot.Address;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/**
 * One log entry, as a {@link LogSink} gets it. Entries are immutable.
 *
 * <p>Only the runtime implements this interface.
 */
public interface LogEntry {

    /** Returns when the entry was logged. */
    Instant time();

    /** Returns the entry's log level. */
    LogLevel level();

    /** Returns which part of the node logged the entry. */
    Source source();

    /**
     * Returns the pid of the process, or the alias of the meta-process, that logged the entry. The result is empty if
     * the entry came from another source.
     */
    Optional<Address> origin();

    /** Returns the entry's text, with the arguments filled in. */
    String text();

    /**
     * Returns the process's name, key and {@linkplain ProcessLogger#addField fields}, together with the key-value pairs
     * that were logged with this entry.
     */
    Map<String, String> fields();

    /** Returns the exception that was logged with the entry, if there is an exception. */
    Optional<Throwable> exception();

    /** The parts of a node that write log entries. */
    enum Source {
        /** The node itself, which logs events such as crashes, restarts and dead letters. */
        NODE,
        /** A process, which logs through {@link ActorContext#log()}. */
        PROCESS,
        /** A meta-process. */
        META_PROCESS,
        /** The connections to other nodes. */
        NETWORK
    }
}
