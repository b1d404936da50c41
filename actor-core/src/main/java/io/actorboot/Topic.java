package io.actorboot;

/**
 * Identifies a named stream of events that processes can subscribe to. To subscribe,
 * {@linkplain ActorContext#monitor(Watchable) monitor} the topic or {@linkplain ActorContext#link link} to it. Two
 * topics are equal if their nodes and their names are equal.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Topic extends Watchable {

    /** Returns the topic's name. */
    String name();

    /** Returns the name of the topic's node, in the form {@code name@host}. */
    String node();
}
