package io.actorboot;

/**
 * The name of a stream of events. To subscribe, {@linkplain ActorContext#monitor(Watchable) monitor} it or
 * {@linkplain ActorContext#link link} to it. Two are equal when their nodes and names are. Only the runtime implements
 * this interface.
 */
public interface Topic extends Watchable {

    /** Returns the name. */
    String name();

    /** Returns the {@code name@host} of its node. */
    String node();
}
