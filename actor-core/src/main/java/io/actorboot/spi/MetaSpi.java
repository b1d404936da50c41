package io.actorboot.spi;

import io.actorboot.io.Connected;
import io.actorboot.io.MetaContext;
import java.util.concurrent.CompletableFuture;

/** The inside of a meta-process. Safe on any thread. */
public interface MetaSpi {

    /** Returns this side of a context. */
    static MetaSpi of(MetaContext ctx) {
        return (MetaSpi) ctx;
    }

    /**
     * Sends to the owner, past its capacity, and with the message context that the meta-process was spawned in. The
     * future completes when the owner is done with the message, however that went. An owner that has ended gets none.
     */
    CompletableFuture<?> tellOwner(Object message);

    /** Returns whether the owner has handled {@link Connected} without refusing it. For the stop callback. */
    boolean wasAccepted();
}
