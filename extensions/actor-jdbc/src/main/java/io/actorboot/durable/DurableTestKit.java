package io.actorboot.durable;

import java.time.Duration;
import java.util.Optional;

/**
 * Lets an {@code @ActorTest} restart the node, make commits fail, and read or write the stored state of durable actors.
 * In such a test, the state is stored in memory and not in a database. Inject this bean into the test.
 *
 * <p>Only Actor Boot implements this interface.
 */
public interface DurableTestKit {

    /** Stops all components and starts them again. The components keep only the state that has been stored. */
    void restartNode();

    /**
     * Stops all components, advances the virtual time by {@code downtime}, and starts the components again. The
     * components keep only the state that has been stored.
     */
    void restartNode(Duration downtime);

    /**
     * Makes the next commit fail without storing anything. The callers that wait for the commit get a
     * {@link NotStoredException}.
     */
    void failNextCommit();

    /**
     * Lets the next commit store its data, but loses the database's confirmation. The callers that wait for the commit
     * get a {@link MaybeStoredException}.
     */
    void loseAnswerOfNextCommit();

    /**
     * Returns the stored state of a key as JSON, or an empty result if the key has no stored state. For a component
     * that has no keys, pass the empty string as the key.
     */
    Optional<String> storedState(String component, String key);

    /**
     * Stores the given JSON as the state of a key, as if the given version of the component had written it. Use this
     * method to test a {@link Migration}. The key must not have a running process.
     */
    void putState(String component, String key, int version, String json);
}
