package io.actorboot;

import io.actorboot.log.LogEntry;
import io.actorboot.log.ProcessLogger;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * An object that holds state and handles one message at a time. Implement this interface, and start the actor with
 * {@link Spawner#spawn(ActorFactory)}. The running actor, with its mailbox, is called a process.
 *
 * <p>The methods of this interface are the callbacks of the process. Callbacks never run at the same time, and each
 * callback sees the writes of the earlier callbacks, so the actor's fields need no lock. A callback may block.
 *
 * <p>If a callback throws, the process ends. In two cases it keeps running instead: when the handler of a call throws a
 * {@link CallRejectedException}, and when {@link #onInspect} throws.
 */
public interface Actor {

    /**
     * Runs once, before the process handles any message. The code that spawns the process waits until this method
     * returns. If this method throws, the spawning code gets a {@link SpawnException}.
     */
    default void onStart(ActorContext ctx) throws Exception {}

    /** Handles a one-way message. By default, the message becomes a {@linkplain DeadLetter dead letter}. */
    default void onMessage(ActorContext ctx, Object message) throws Exception {
        ctx.unhandled();
    }

    /**
     * Handles a call, which is a message whose sender waits for a reply. By default, the caller gets an
     * {@link UnhandledRequestException}.
     *
     * @return the reply, which may be null, or a {@link CompletionStage} that completes with the reply
     */
    default @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        ctx.unhandled();
        return null;
    }

    /**
     * Handles an event from a topic. A process subscribes to a topic by monitoring the topic or linking to it. By
     * default, the event becomes a {@linkplain DeadLetter dead letter}.
     */
    default void onEvent(ActorContext ctx, Event event) throws Exception {
        ctx.unhandled();
    }

    /**
     * Handles a log entry, if this process {@linkplain ProcessLogger#becomeSink is a log sink}. By default, the entry
     * becomes a {@linkplain DeadLetter dead letter}.
     */
    default void onLog(ActorContext ctx, LogEntry entry) throws Exception {
        ctx.unhandled();
    }

    /**
     * Describes the actor's state as names and values, for {@link ActorNode#inspect}. If this method throws, the
     * failure is logged and the process keeps running.
     */
    default Map<String, String> onInspect(ActorContext ctx) {
        return Map.of();
    }

    /**
     * Runs once, as the last callback, when the process ends. This method runs only if {@link #onStart} has returned
     * normally.
     *
     * <p>This method may read the context and send messages. If it tries to make a call, spawn a process, link, monitor
     * or start a timer, it gets an {@link IllegalStateException}.
     */
    default void onStop(ActorContext ctx, ExitStatus status) throws Exception {}
}
