package io.actorboot.cluster;

import io.actorboot.ActorRef;
import java.util.Optional;

/**
 * A message to a process that has joined an {@link Election}. It has high priority, and is no dead letter if it is not
 * handled. Later releases may add kinds. Only the runtime implements this interface.
 */
public interface ElectionEvent {

    /** Returns the election that it is about. */
    Election election();

    /** This process leads, in a new term. */
    record Leading(Election election, long term) implements ElectionEvent {}

    /** This process does not lead, and the leader or the term has changed. The leader is empty while none is known. */
    record Following(Election election, Optional<ActorRef> leader, long term) implements ElectionEvent {}

    /** Another process has joined, or was there before this one. */
    record PeerJoined(Election election, ActorRef peer) implements ElectionEvent {}

    /** Another process has left, or its node has. */
    record PeerLeft(Election election, ActorRef peer) implements ElectionEvent {}
}
