package io.actorboot.internal.cluster.placement;

import io.actorboot.Address;
import io.actorboot.internal.cluster.election.Elections;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.KeyValueCodec;
import org.jspecify.annotations.Nullable;

/**
 * Gives a singleton's only shard to the leader of the singleton's election. A closing leader keeps the shard until
 * another node can take over.
 */
public final class SingletonOwnership implements Ownership {

    private final ClusterEventLoop loop;
    private final Elections elections;
    private final DurabilityCheck durability;
    private final String folder;
    private final Address.Pid pid;
    private Elections.State election = Elections.State.NONE;
    private boolean entered;

    public SingletonOwnership(
            ClusterEventLoop loop, Elections elections, String singleton, Address.Pid pid, boolean isDurable) {
        this.loop = loop;
        this.durability = new DurabilityCheck(loop, singleton, isDurable);
        this.elections = elections;
        this.folder = loop.keys.folder("singletons", singleton);
        this.pid = pid;
    }

    @Override
    public void refresh() {
        election = elections.stateOf(folder);
        durability.refresh(folder);
    }

    @Override
    public @Nullable Claim claimOn(int shard) {
        Address.Pid leader = election.leader();
        return leader == null
                ? null
                : new Claim(leader.node(), election.term(), election.isLedBy(pid) ? election.validity() : null);
    }

    /** A closing node that does not lead stays a candidate, because only candidates are sure to learn who leads. */
    @Override
    public boolean belongsHere(int shard) {
        boolean hasSuccessor =
                election.candidates().stream().anyMatch(other -> !other.node().equals(pid.node()));
        return !durability.isBlocked() && (!loop.isLeaving() || (entered && !(hasSuccessor && election.isLedBy(pid))));
    }

    @Override
    public void acquire(int shard) {
        if (!entered) {
            entered = true;
            elections.enter(folder, pid, durability.announcement(new KeyValueCodec()));
            loop.wakeUp();
        }
    }

    @Override
    public void release(int shard) {
        close();
    }

    @Override
    public void close() {
        if (entered) {
            entered = false;
            elections.withdraw(folder, pid);
            refresh();
            loop.wakeUp();
        }
    }
}
