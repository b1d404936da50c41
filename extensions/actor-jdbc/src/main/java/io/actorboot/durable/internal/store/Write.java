package io.actorboot.durable.internal.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is committed as a whole.
 *
 * @param state the state of the durable actor that writes, if one does
 * @param changes the other changes, in the order in which they were made
 * @param wasLocked whether an earlier attempt has found one of its rows locked
 */
public record Write(@Nullable StateWrite state, List<Change> changes, boolean wasLocked) {

    public Write(@Nullable StateWrite state, List<Change> changes) {
        this(state, changes, false);
    }

    int size() {
        int size = state == null || state.json() == null ? 0 : state.json().length();
        for (Change change : changes) {
            size += change.size();
        }
        return size;
    }
}
