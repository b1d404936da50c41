package io.actorboot.log;

import io.actorboot.Actor;
import io.actorboot.NameTakenException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * The SLF4J logger of one process. The logger is named after the actor's class. You can log through it from any thread,
 * but the methods that it adds to {@link Logger} work only in the callbacks of its own process.
 *
 * <p>Only the runtime implements this interface.
 */
public interface ProcessLogger extends Logger {

    /**
     * Sets the log level of this process. Children that the process spawns later inherit the level. If the level is
     * null, the node's level applies.
     */
    void setLevel(@Nullable LogLevel level);

    /**
     * Adds a field to all later log entries of this process. The field appears in the MDC and in each {@link LogEntry}.
     */
    void addField(String key, Object value);

    /** Removes the field with the given key from later log entries, if the field exists. */
    void removeField(String key);

    /**
     * Adds a field to the log entries of this process until the returned scope is closed. Closing the scope restores
     * the field's previous value.
     */
    Scope scope(String key, Object value);

    /**
     * Sends this logger's later entries only to the sink with the given name. Other sinks and the logging system do not
     * get the entries. To undo this, pass null. If the sink is removed, the entries go to the logging system and the
     * other sinks, until a sink with the same name is added.
     *
     * @throws IllegalArgumentException if no sink has the given name
     */
    void routeTo(@Nullable String sink);

    /**
     * Makes this process a log sink, until the process ends or the sink is removed. The process gets the entries in
     * {@link Actor#onLog}, and handles them only when no other message is waiting. At most 1,000 entries can wait. If
     * the mailbox has a smaller capacity, that capacity is the limit. Further entries become dead letters.
     *
     * @throws NameTakenException if a sink with the name already exists
     */
    void becomeSink(String name, SinkOptions options);

    /** Keeps a log field set until the scope is closed. Only the runtime implements this interface. */
    interface Scope extends AutoCloseable {

        /** Restores the field's previous value. Closing the scope again has no effect. */
        @Override
        void close();
    }
}
