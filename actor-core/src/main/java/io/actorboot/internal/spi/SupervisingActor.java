package io.actorboot.internal.spi;

import io.actorboot.spi.HostedActor;
import java.util.Map;

/**
 * An actor that runs children through {@link Supervision}. It has no start time-out by default, and killing it also
 * kills its children.
 */
public interface SupervisingActor extends HostedActor {

    /** Runs when the process ends, for any reason, before any other step of its release. It may block. */
    void stopChildren(boolean killed);

    /** Returns whether its counters have the name of its process, and not the name of its component. */
    default boolean isCountedByName() {
        return false;
    }

    /** Returns its settings as text, for an operator. Safe on any thread. */
    Map<String, String> settings();
}
