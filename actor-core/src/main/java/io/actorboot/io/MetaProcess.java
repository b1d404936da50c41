package io.actorboot.io;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Joins something that blocks or calls back, such as a socket, to the actor world. It is
 * {@linkplain ActorContext#spawnMeta spawned} by a process, and ends with that.
 *
 * <p>It has two sides, which run at the same time: {@link #run}, and the handlers, which take one message at a time.
 * What they share must be safe for that. Neither may call, link or monitor. Whatever either throws ends it.
 */
public interface MetaProcess {

    /** Runs first, on the spawner's thread. If it throws, the spawner gets a {@link SpawnException}. */
    default void onStart(MetaContext ctx) throws Exception {}

    /**
     * Runs on a virtual thread of its own, and may block for the meta-process's whole life. When it returns, the
     * meta-process ends normally. If that ends first, it is interrupted. One that does not override this has no such
     * thread.
     */
    default void run(MetaContext ctx) throws Exception {}

    /** Handles a one-way message. By default it is a dead letter. */
    default void onMessage(MetaContext ctx, Object message) throws Exception {
        ctx.unhandled();
    }

    /** Handles a call, like {@link Actor#onCall}. */
    default @Nullable Object onCall(MetaContext ctx, Object request) throws Exception {
        ctx.unhandled();
        return null;
    }

    /** Describes the state, like {@link Actor#onInspect}. */
    default Map<String, String> onInspect(MetaContext ctx) {
        return Map.of();
    }

    /** Runs last on the handlers' side, once, if {@link #onStart} returned. {@link #run} may not have returned yet. */
    default void onStop(MetaContext ctx, ExitStatus status) throws Exception {}
}
