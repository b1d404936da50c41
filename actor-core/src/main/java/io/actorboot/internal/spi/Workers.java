package io.actorboot.internal.spi;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import org.jspecify.annotations.Nullable;

/**
 * The runtime's side of a pool, which hands out work on the sender's thread. For the pool's own callbacks only. Work
 * that is left when the pool ends is handed over like its own mail.
 */
public interface Workers {

    /** Begins to hand out work, first that which the pool has inherited. */
    void open();

    /** Like {@link Supervision#launch}, for a process that takes work once it has started. */
    ActorRef launch(int restarts, @Nullable ExitStatus restartedAfter);

    /** Gives a worker no more work, and ends it when it has finished what it has. */
    void retire(ActorRef worker);

    /** Returns whether a worker has ended with nothing from outside having reached it, as its successor will too. */
    boolean endedUnprompted(ActorRef worker);

    /** Sets the number of workers that the pool's capacity is reckoned from. */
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
