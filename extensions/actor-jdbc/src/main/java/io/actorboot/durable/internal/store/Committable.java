package io.actorboot.durable.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * Something that has writes for the {@link StoreClient}. After it is submitted, each method is called once, in order.
 */
public interface Committable {

    /** Returns everything that is ready by now as one write, or null if nothing is left to write. */
    @Nullable
    Write take();

    /** Reports what became of the write. It is never {@code LOCKED}, because such a write is tried again. */
    void finish(Outcome outcome);
}
