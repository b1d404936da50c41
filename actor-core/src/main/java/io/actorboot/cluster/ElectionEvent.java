package io.actorboot.cluster;

import io.actorboot.ActorRef;
import java.util.Optional;

/**
 * A message to a process that has joined an {@link Election}: an immutable value, which a test can make with
 * {@code of}. It has high priority, and is no dead letter if it is not handled. Later releases may add kinds. Only the
 * runtime implements this interface.
 */
public interface ElectionEvent {

    /** Returns the election that it is about. */
    Election election();

    /** This process leads, in a new term. */
    final class Leading extends EventValue implements ElectionEvent {

        private Leading(Election election, long term) {
            super(election, term);
        }

        /** Makes one. */
        public static Leading of(Election election, long term) {
            return new Leading(election, term);
        }

        @Override
        public Election election() {
            return part(0, Election.class);
        }

        /** Returns the term in which it leads. */
        public long term() {
            return part(1, Long.class);
        }
    }

    /** This process does not lead, and the leader or the term has changed. */
    final class Following extends EventValue implements ElectionEvent {

        private final Optional<ActorRef> leader;

        private Following(Election election, Optional<ActorRef> leader, long term) {
            super(election, leader, term);
            this.leader = leader;
        }

        /** Makes one. */
        public static Following of(Election election, Optional<ActorRef> leader, long term) {
            return new Following(election, leader, term);
        }

        @Override
        public Election election() {
            return part(0, Election.class);
        }

        /** Returns the leader, if one is known. */
        public Optional<ActorRef> leader() {
            return leader;
        }

        /** Returns the latest term that this process knows of. */
        public long term() {
            return part(2, Long.class);
        }
    }

    /** Another process has joined, or was there before this one. */
    final class PeerJoined extends EventValue implements ElectionEvent {

        private PeerJoined(Election election, ActorRef peer) {
            super(election, peer);
        }

        /** Makes one. */
        public static PeerJoined of(Election election, ActorRef peer) {
            return new PeerJoined(election, peer);
        }

        @Override
        public Election election() {
            return part(0, Election.class);
        }

        /** Returns the other process. */
        public ActorRef peer() {
            return part(1, ActorRef.class);
        }
    }

    /** Another process has left, or its node has. */
    final class PeerLeft extends EventValue implements ElectionEvent {

        private PeerLeft(Election election, ActorRef peer) {
            super(election, peer);
        }

        /** Makes one. */
        public static PeerLeft of(Election election, ActorRef peer) {
            return new PeerLeft(election, peer);
        }

        @Override
        public Election election() {
            return part(0, Election.class);
        }

        /** Returns the other process. */
        public ActorRef peer() {
            return part(1, ActorRef.class);
        }
    }
}
