package io.actorboot.internal.spi;

import io.actorboot.spi.HostedActor;

/** An actor that runs children through {@link Supervision}. It has no start time-out, and a kill takes its children. */
public interface SupervisingActor extends HostedActor {

    /** Runs when the process ends, for whatever reason, before any step of its release. It may block. */
    void stopChildren(boolean killed);
}
