package io.actorboot.durable;

import java.time.Duration;
import java.util.Optional;

/**
 * Controls the storage of an {@code @ActorTest}, which keeps its rows in memory. Inject this bean into the test. Only
 * Actor Boot implements this interface.
 */
public interface DurableTestKit {

    /** Stops all components and starts them again. They keep only what has been stored. */
    void restartNode();

    /** Like {@link #restartNode()}, and lets the time pass while nothing runs. */
    void restartNode(Duration downtime);

    /** Makes the next commit fail without storing anything. Its callers get a {@link NotStoredException}. */
    void failNextCommit();

    /** Lets the next commit succeed, but loses its answer. Its callers get a {@link MaybeStoredException}. */
    void loseAnswerOfNextCommit();

    /** Returns the stored JSON of a key. The key of a component that has no keys is the empty string. */
    Optional<String> storedState(String component, String key);

    /** Stores JSON for a key that has no running process, as an earlier version of the component has written it. */
    void putState(String component, String key, int version, String json);
}
