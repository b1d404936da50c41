package io.actorboot.internal.cluster.election;

import io.actorboot.Address;
import io.actorboot.internal.cluster.reconcile.LeaseValidity;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A way to elect leaders. An election is identified by its folder in the store. Call it only on the event loop. */
public interface Elections extends Reconciler {

    default void enter(String election, Address.Pid candidate) {
        enter(election, candidate, "");
    }

    /** Enters with a value that the other nodes can read, if the elections are held in the store. */
    void enter(String election, Address.Pid candidate, String value);

    void withdraw(String election, Address.Pid candidate);

    State stateOf(String election);

    /** Returns the names of the elections whose folders are of one kind. */
    List<String> namesOf(String kind);

    /**
     * An election as this node sees it.
     *
     * @param leader the leader, if one is known. A candidate on this node is reported only while its leadership is
     *     valid
     * @param validity not null if the leader is on this node
     * @param candidates the same list object for as long as the candidates do not change
     */
    record State(
            Address.@Nullable Pid leader,
            long term,
            @Nullable LeaseValidity validity,
            List<Address.Pid> candidates) {

        public static final State NONE = new State(null, 0, null, List.of());

        public boolean isLedBy(Address.Pid pid) {
            return pid.equals(leader) && validity != null && validity.getAsBoolean();
        }
    }
}
