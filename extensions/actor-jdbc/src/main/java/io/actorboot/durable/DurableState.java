package io.actorboot.durable;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Deletes and lists the stored state of durable actors. Inject this bean. Only Actor Boot implements this interface.
 */
public interface DurableState {

    /**
     * Deletes the stored state and the reminders of the current process. The deletion is committed together with the
     * current step, which is the callback that is running. The {@link Durable} fields are reset to their initial values
     * at once. The actor's idempotency keys are not deleted.
     *
     * @throws IllegalStateException if the method is called outside the callbacks of a durable actor
     */
    void delete();

    /**
     * Returns one page of the keys of a component that have stored state. The keys are always in the same order. This
     * method blocks while it reads the database. Safe on any thread.
     *
     * @param component the name of the component
     * @param after the last key of the previous page, or null for the first page
     * @param limit the maximum number of keys to return, from 1 to 10,000
     */
    List<String> keys(String component, @Nullable String after, int limit);
}
