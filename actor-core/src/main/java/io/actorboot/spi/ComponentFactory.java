package io.actorboot.spi;

import io.actorboot.ActorFactory;

/** A factory that brings its own mailbox capacity. */
public interface ComponentFactory extends ActorFactory {

    /** Returns the capacity for processes whose options set none, or 0 for unbounded. */
    int mailboxCapacity();

    /** Returns the setting that changes the capacity, for error messages. */
    String capacitySetting();
}
