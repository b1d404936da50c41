package io.actorboot;

import java.time.Instant;

/** One publication on a topic. All subscribers share its payload. Only the runtime implements this interface. */
public interface Event {

    /** Returns the topic. */
    Topic topic();

    /** Returns what was published. */
    Object payload();

    /** Returns its place in the publishing order. Each registration of a topic counts from 1. */
    long sequence();

    /** Returns when it was published. */
    Instant publishedAt();

    /** Returns whether it comes from the topic's buffer, and so was published before the subscription. */
    boolean isReplayed();
}
