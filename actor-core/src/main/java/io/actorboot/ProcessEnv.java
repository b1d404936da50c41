package io.actorboot;

import java.util.Map;
import java.util.Optional;

/**
 * The environment of a process or a node: named values that a process inherits when it is spawned. Keys are
 * case-insensitive.
 *
 * <p>Only the runtime implements this interface.
 */
public interface ProcessEnv {

    /** Returns the value for a key, or empty if the key has no value. */
    Optional<Object> get(String key);

    /** Sets the value for a key. Processes that were spawned earlier do not see the change. */
    void set(String key, Object value);

    /** Removes the value for a key, if the key has a value. */
    void remove(String key);

    /** Returns an unmodifiable snapshot of all entries, sorted by key. */
    Map<String, Object> list();
}
