package io.actorboot.internal.spi;

import io.actorboot.ActorRef;
import java.util.List;

/**
 * The runtime's side of a keyed actor, which starts processes on the sender's thread. For the keyed actor's own
 * callbacks only. Mail that is left when it ends is handed over like its own.
 */
public interface Keys {

    /** Begins to route, first the mail that the keyed actor has inherited. */
    void open();

    /** Starts no more processes, and returns those that exist, the latest first. */
    List<ActorRef> close();

    /** Returns how many keys have a process or mail. */
    int size();

    /** Has all mail wait until the result says where it goes. Call it before {@link #open}. */
    Shards shard();
}
