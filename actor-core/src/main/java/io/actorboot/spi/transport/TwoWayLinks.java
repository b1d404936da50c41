package io.actorboot.spi.transport;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import java.util.function.BooleanSupplier;

/** A {@link Connection} to a node whose links work in both directions, so that either process ends the other. */
public interface TwoWayLinks {

    /**
     * Runs a change that a local process makes to its link with a remote pid, on the caller's thread, and then tells
     * the other node. Meanwhile the {@link ForeignPeer} is not told of any link or unlink of that pair, because this
     * change counts as the later one.
     *
     * @param change returns whether the two processes should be linked. If it throws, they are not linked.
     */
    void change(ActorRef process, Address.Pid other, BooleanSupplier change);
}
