package io.actorboot.cluster;

import io.actorboot.ActorRef;

/**
 * A process or a connection in a {@link Group}. Members are immutable. Two members are equal if their refs and their
 * labels are equal.
 *
 * <p>Only Actor Boot implements this interface.
 */
public interface GroupMember {

    /** Returns the ref of the process or the connection. */
    ActorRef ref();

    /** Returns the name of the member's node. */
    String node();

    /** Returns the label that the member has joined with. The label may be empty. */
    String label();
}
