package io.actorboot.log;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.NameTakenException;
import io.actorboot.NoSuchActorException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads and changes the log levels and the log sinks of a node. All methods are thread-safe.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Logs {

    /**
     * Returns the node's log level, which applies to the processes that have no level of their own. If the result is
     * empty, the logging system's configuration decides.
     */
    Optional<LogLevel> level();

    /**
     * Returns the log level of one process, or empty if the process has no level of its own.
     *
     * @throws NoSuchActorException if the process does not exist
     */
    Optional<LogLevel> level(ActorRef process);

    /**
     * Sets the node's log level, which applies to the processes that have no level of their own. If the level is null,
     * the logging system's configuration decides.
     */
    void setLevel(@Nullable LogLevel level);

    /**
     * Sets the log level of one process. Children that the process spawns later inherit the level. If the level is
     * null, the node's level applies.
     *
     * <p>For a pool or a keyed actor, this method also sets the level of its workers or its keys' processes on this
     * node. If the level is null, these processes return to the level that they were configured with.
     *
     * @throws NoSuchActorException if the process does not exist
     */
    void setLevel(ActorRef process, @Nullable LogLevel level);

    /**
     * Adds a sink, which gets the node's own log entries and the entries that processes write through
     * {@link ActorContext#log()}.
     *
     * @throws NameTakenException if a sink with the name already exists
     */
    void addSink(String name, LogSink sink, SinkOptions options);

    /** Removes the sink with the given name. Returns false if there is no such sink. */
    boolean removeSink(String name);

    /** Returns the options of all sinks, including hidden sinks. The map's keys are the names of the sinks. */
    Map<String, SinkOptions> sinks();
}
