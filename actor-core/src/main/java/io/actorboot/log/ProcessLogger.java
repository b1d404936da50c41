package io.actorboot.log;

import io.actorboot.Actor;
import io.actorboot.NameTakenException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * The SLF4J logger of one process, named after its actor's class. Any thread may log through it. The methods declared
 * here are for the process's own callbacks only. Only the runtime implements this interface.
 */
public interface ProcessLogger extends Logger {

    /** Sets this process's level, which its later children inherit. With null, the node's level applies. */
    void setLevel(@Nullable LogLevel level);

    /** Adds a field to all later lines of this process, in the MDC and in each {@link LogEntry}. */
    void addField(String key, Object value);

    /** Removes a field, if there is one. */
    void removeField(String key);

    /** Adds a field until the scope is closed, which brings back the value that it had before. */
    Scope scope(String key, Object value);

    /**
     * Sends this logger's later lines to one sink, and to no other and not to the logging system. With null, or while
     * there is no such sink, they go everywhere again.
     *
     * @throws IllegalArgumentException if no sink has that name
     */
    void routeTo(@Nullable String sink);

    /**
     * Makes this process a sink until it ends or the sink is removed. Entries reach {@link Actor#onLog} after all other
     * messages. Past 1,000 waiting entries, or the mailbox's capacity, further ones are dead letters.
     *
     * @throws NameTakenException if a sink has that name
     */
    void becomeSink(String name, SinkOptions options);

    /** The time during which a field is set. Only the runtime implements this interface. */
    interface Scope extends AutoCloseable {

        /** Ends the scope. Idempotent. */
        @Override
        void close();
    }
}
