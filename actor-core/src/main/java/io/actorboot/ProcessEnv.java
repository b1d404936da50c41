package io.actorboot;

import java.util.Map;
import java.util.Optional;

/**
 * Named values that a process inherits when it is spawned. Keys ignore case. Only the runtime implements this
 * interface.
 */
public interface ProcessEnv {

    /** Returns the value for a key. */
    Optional<Object> get(String key);

    /** Sets a value. Processes that were spawned earlier do not see it. */
    void set(String key, Object value);

    /** Removes a value, if there is one. */
    void remove(String key);

    /** Returns an unmodifiable snapshot of all entries, sorted by key. */
    Map<String, Object> list();
}
