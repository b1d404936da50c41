package io.actorboot.internal.cluster;

import io.actorboot.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A way to choose leaders. An election is known by its folder. For the {@link Agent} only. */
interface Elections extends Party {

    void enter(String election, Address.Pid candidate);

    void withdraw(String election, Address.Pid candidate);

    Standing standing(String election);

    /**
     * An election as this node sees it.
     *
     * @param leader never one of this node's that cannot be trusted
     * @param tenure set if the leader is on this node
     * @param candidates the same object for as long as they are the same
     */
    record Standing(
            Address.@Nullable Pid leader,
            long term,
            @Nullable Tenure tenure,
            List<Address.Pid> candidates) {

        static final Standing NONE = new Standing(null, 0, null, List.of());

        boolean isLedBy(Address.Pid pid) {
            return pid.equals(leader) && tenure != null && tenure.getAsBoolean();
        }
    }
}
