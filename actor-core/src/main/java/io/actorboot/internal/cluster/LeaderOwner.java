package io.actorboot.internal.cluster;

import io.actorboot.Address;
import org.jspecify.annotations.Nullable;

/** A singleton's one shard belongs to the leader of its election, until that closes and another can take over. */
final class LeaderOwner implements Owners {

    private final Agent agent;
    private final Elections elections;
    private final String folder;
    private final Address.Pid pid;
    private Elections.Standing standing = Elections.Standing.NONE;
    private boolean entered;

    LeaderOwner(Agent agent, Elections elections, String singleton, Address.Pid pid) {
        this.agent = agent;
        this.elections = elections;
        this.folder = agent.paths.folder("singletons", singleton);
        this.pid = pid;
    }

    @Override
    public void review() {
        standing = elections.standing(folder);
    }

    @Override
    public @Nullable Claim claimOn(int shard) {
        Address.Pid leader = standing.leader();
        return leader == null
                ? null
                : new Claim(leader.node(), standing.term(), standing.isLedBy(pid) ? standing.tenure() : null);
    }

    /** One that is closing and does not lead stays a candidate, since only candidates are sure to learn who leads. */
    @Override
    public boolean belongsHere(int shard) {
        boolean hasSuccessor =
                standing.candidates().stream().anyMatch(other -> !other.node().equals(pid.node()));
        return !agent.isLeaving() || (entered && !(hasSuccessor && standing.isLedBy(pid)));
    }

    @Override
    public void seek(int shard) {
        if (!entered) {
            entered = true;
            elections.enter(folder, pid);
            agent.nudge();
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
            review();
            agent.nudge();
        }
    }
}
