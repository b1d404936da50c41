package io.actorboot.cluster;

import io.actorboot.ActorRef;
import java.util.Optional;

/**
 * A message that tells a process about a change in an {@link Election} that the process has joined. The message has
 * high priority. If the process has no handler for the message, the message is ignored and does not become a dead
 * letter.
 *
 * <p>Events are immutable, and a test can create an event with the {@code of} method of its class. Later releases may
 * add more kinds of event.
 *
 * <p>Only the runtime implements this interface.
 */
public interface ElectionEvent {

    /** Returns the election that the event is about. */
    Election election();

    /** The process that gets this event has become the leader, in a new term. */
    final class Leading extends EventValue implements ElectionEvent {

        private Leading(Election election, long term) {
            super(election, term);
        }

        /** Creates the event, for example for a test. */
        public static Leading of(Election election, long term) {
            return new Leading(election, term);
        }

        @Override
        public Election election() {
            return part(0, Election.class);
        }

        /** Returns the {@linkplain Election#term term} in which the process is the leader. */
        public long term() {
            return part(1, Long.class);
        }
    }

    /** The leader or the term has changed, and the process that gets this event is not the leader. */
    final class Following extends EventValue implements ElectionEvent {

        private final Optional<ActorRef> leader;

        private Following(Election election, Optional<ActorRef> leader, long term) {
            super(election, leader, term);
            this.leader = leader;
        }

        /** Creates the event, for example for a test. */
        public static Following of(Election election, Optional<ActorRef> leader, long term) {
            return new Following(election, leader, term);
        }

        @Override
        public Election election() {
            return part(0, Election.class);
        }

        /** Returns the leader, or empty if no leader is known. */
        public Optional<ActorRef> leader() {
            return leader;
        }

        /** Returns the latest {@linkplain Election#term term} that the process knows of. */
        public long term() {
            return part(2, Long.class);
        }
    }

    /**
     * Another process has joined the election. When a process joins, it also gets this event for each process that is
     * already in the election.
     */
    final class PeerJoined extends EventValue implements ElectionEvent {

        private PeerJoined(Election election, ActorRef peer) {
            super(election, peer);
        }

        /** Creates the event, for example for a test. */
        public static PeerJoined of(Election election, ActorRef peer) {
            return new PeerJoined(election, peer);
        }

        @Override
        public Election election() {
            return part(0, Election.class);
        }

        /** Returns the process that has joined. */
        public ActorRef peer() {
            return part(1, ActorRef.class);
        }
    }

    /** Another process has left the election, or its node has left the cluster. */
    final class PeerLeft extends EventValue implements ElectionEvent {

        private PeerLeft(Election election, ActorRef peer) {
            super(election, peer);
        }

        /** Creates the event, for example for a test. */
        public static PeerLeft of(Election election, ActorRef peer) {
            return new PeerLeft(election, peer);
        }

        @Override
        public Election election() {
            return part(0, Election.class);
        }

        /** Returns the process that has left. */
        public ActorRef peer() {
            return part(1, ActorRef.class);
        }
    }
}
