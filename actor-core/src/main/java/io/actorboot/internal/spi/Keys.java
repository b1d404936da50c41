package io.actorboot.internal.spi;

import io.actorboot.ActorRef;
import java.util.List;

/**
 * The router of a keyed actor, which starts processes on the sender's thread. Only the keyed actor's own callbacks may
 * use it. Messages that are left when the keyed actor ends are handed over like its own messages.
 */
public interface Keys {

    /** Begins to route messages, starting with the messages that the keyed actor has inherited. */
    void open();

    /** Starts a singleton's process without waiting for a message. */
    void startIfSingleton();

    /** Stops starting processes, and returns the processes that exist, the latest first. */
    List<ActorRef> close();

    /** Returns how many keys have a process or waiting messages. */
    int size();

    /** Returns how many keys wait for the starts of other keys to finish. */
    int waitingToStart();

    /** Returns how many starts may run at once, at the moment. */
    int startLimit();

    /** Makes every message wait until the returned object says where it goes. Call it before {@link #open}. */
    Shards shard();
}
