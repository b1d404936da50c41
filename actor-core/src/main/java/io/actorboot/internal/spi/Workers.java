package io.actorboot.internal.spi;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import org.jspecify.annotations.Nullable;

/**
 * The router of a pool, which hands out work on the sender's thread. Only the pool's own callbacks may use it. Work
 * that is left when the pool ends is handed over like the pool's own messages.
 */
public interface Workers {

    /** Begins to hand out work, starting with the work that the pool has inherited. */
    void open();

    /** Like {@link Supervision#launch}, for a process that takes work once it has started. */
    ActorRef launch(int restarts, @Nullable ExitStatus restartedAfter);

    /** Gives a worker no more work, and ends it when it has finished what it has. */
    void retire(ActorRef worker);

    /**
     * Returns whether a worker has ended although nothing from outside had reached it, so that its successor will end
     * too.
     */
    boolean endedWithoutInput(ActorRef worker);

    /** Sets the number of workers from which the pool's capacity is computed. */
    void resize(int size);

    /** Hands out no more work. */
    void close();

    /** Returns how many messages wait for a worker. */
    int waiting();

    /** Returns how many messages were handed to a worker. */
    long forwarded();

    /** Returns how many messages were refused because the pool was full. */
    long refused();
}
