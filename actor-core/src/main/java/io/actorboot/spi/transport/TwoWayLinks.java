package io.actorboot.spi.transport;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import java.util.function.BooleanSupplier;

/** A {@link Connection} to a node where a link ends either of its processes. */
public interface TwoWayLinks {

    /**
     * Runs a change that a process here makes to its link with a pid there, on the caller's thread, and then tells the
     * other node. Until then the {@link ForeignPeer} hears of no link or unlink of that pair: this change is the later.
     *
     * @param change returns whether they are to be linked. If it throws, they are not
     */
    void change(ActorRef process, Address.Pid other, BooleanSupplier change);
}
