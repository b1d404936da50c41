package io.actorboot;

import io.actorboot.log.LogEntry;
import io.actorboot.log.ProcessLogger;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * The state and behaviour of one process.
 *
 * <p>Callbacks never overlap and each sees the writes of the one before, so fields need no lock. A callback may block.
 * Whatever it throws ends the process, except a {@link CallRejectedException} from a call.
 */
public interface Actor {

    /** Runs first. Whoever spawns the process waits for it, and gets a {@link SpawnException} if it throws. */
    default void onStart(ActorContext ctx) throws Exception {}

    /** Handles a one-way message. By default it is a dead letter. */
    default void onMessage(ActorContext ctx, Object message) throws Exception {
        ctx.unhandled();
    }

    /**
     * Handles a call. By default the caller gets an {@link UnhandledRequestException}.
     *
     * @return the reply, which may be null, or a {@link CompletionStage} of it
     */
    default @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        ctx.unhandled();
        return null;
    }

    /** Handles an event of a topic that this process links to or monitors. By default it is a dead letter. */
    default void onEvent(ActorContext ctx, Event event) throws Exception {
        ctx.unhandled();
    }

    /**
     * Handles a line, if this process {@linkplain ProcessLogger#becomeSink is a sink}. By default it is a dead letter.
     */
    default void onLog(ActorContext ctx, LogEntry entry) throws Exception {
        ctx.unhandled();
    }

    /** Describes the state for {@link ActorNode#inspect}. A failure here is reported and does not end the process. */
    default Map<String, String> onInspect(ActorContext ctx) {
        return Map.of();
    }

    /**
     * Runs last, once, if {@link #onStart} returned. It may read the context and send. Calls, spawns, watches and
     * timers throw {@link IllegalStateException}.
     */
    default void onStop(ActorContext ctx, ExitStatus status) throws Exception {}
}
