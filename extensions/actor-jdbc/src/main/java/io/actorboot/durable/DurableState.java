package io.actorboot.durable;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Operations on the stored state of durable actors. Only Actor Boot implements this interface. */
public interface DurableState {

    /**
     * Deletes the running process's state and reminders, as part of its step. The {@link Durable} fields get their
     * initial values again at once. Idempotency keys are kept.
     *
     * @throws IllegalStateException outside the callbacks of a durable actor
     */
    void delete();

    /**
     * Returns keys of a component that have stored state, in a fixed order. Safe on any thread. It blocks.
     *
     * @param after the last key of the previous page, or null for the first page
     * @param limit from 1 to 10,000
     */
    List<String> keys(String component, @Nullable String after, int limit);
}
