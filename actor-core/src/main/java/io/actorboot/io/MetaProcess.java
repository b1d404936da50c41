package io.actorboot.io;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Connects actors to something that blocks or has its own callbacks, such as a socket. A process
 * {@linkplain ActorContext#spawnMeta spawns} the meta-process and is its owner. The meta-process ends when its owner
 * ends.
 *
 * <p>A meta-process has two parts that run at the same time. One part is {@link #run}, which may block. The other part
 * is the handlers, which take one message at a time. Any state that the two parts share must be thread-safe.
 *
 * <p>Neither part may call, link to or monitor a process. If either part throws, the meta-process ends.
 */
public interface MetaProcess {

    /**
     * Runs first, on the thread that spawns the meta-process. If this method throws, the spawning code gets a
     * {@link SpawnException}.
     */
    default void onStart(MetaContext ctx) throws Exception {}

    /**
     * Does the blocking work of the meta-process, such as reading from a socket. This method runs on a virtual thread
     * of its own, and may block for as long as the meta-process lives. If you do not override this method, no thread is
     * started.
     *
     * <p>When this method returns, the meta-process ends normally. If the meta-process ends first, the thread is
     * interrupted.
     */
    default void run(MetaContext ctx) throws Exception {}

    /** Handles a one-way message. By default, the message becomes a dead letter. */
    default void onMessage(MetaContext ctx, Object message) throws Exception {
        ctx.unhandled();
    }

    /** Handles a call and returns the reply, like {@link Actor#onCall}. */
    default @Nullable Object onCall(MetaContext ctx, Object request) throws Exception {
        ctx.unhandled();
        return null;
    }

    /** Describes the state of the meta-process as names and values, like {@link Actor#onInspect}. */
    default Map<String, String> onInspect(MetaContext ctx) {
        return Map.of();
    }

    /**
     * Runs once, after the last handler, when the meta-process ends. This method runs only if {@link #onStart} has
     * returned normally. {@link #run} may still be running at the same time.
     */
    default void onStop(MetaContext ctx, ExitStatus status) throws Exception {}
}
