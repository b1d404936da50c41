package io.actorboot.cluster;

import io.actorboot.ActorRef;

/**
 * A process or a connection in a {@link Group}. Two members are equal if their refs and their labels are. Immutable.
 * Only Actor Boot implements this interface.
 */
public interface GroupMember {

    /** Returns the ref of the process or the connection. */
    ActorRef ref();

    /** Returns the name of its node. */
    String node();

    /** Returns the label that it has joined with, which may be empty. */
    String label();
}
