package io.actorboot.log;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.NameTakenException;
import io.actorboot.NoSuchActorException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The log levels and sinks of a node. Safe on any thread. Only the runtime implements this interface. */
public interface Logs {

    /** Returns the level of processes that have none of their own. If it is empty, the logging system decides. */
    Optional<LogLevel> level();

    /**
     * Returns a process's own level, if it has one.
     *
     * @throws NoSuchActorException if there is no such process
     */
    Optional<LogLevel> level(ActorRef process);

    /** Sets the level of processes that have none of their own. With null, the logging system decides. */
    void setLevel(@Nullable LogLevel level);

    /**
     * Sets one process's level, which its later children inherit. With null, the node's level applies. For a pool or a
     * keyed actor, this also sets the level of its running children on this node, and null gives them their configured
     * level back.
     *
     * @throws NoSuchActorException if there is no such process
     */
    void setLevel(ActorRef process, @Nullable LogLevel level);

    /**
     * Adds a sink for the lines of the node and of {@link ActorContext#log()}.
     *
     * @throws NameTakenException if a sink has that name
     */
    void addSink(String name, LogSink sink, SinkOptions options);

    /** Removes a sink. Returns false if none had that name. */
    boolean removeSink(String name);

    /** Returns the sinks by name, hidden ones too. */
    Map<String, SinkOptions> sinks();
}
