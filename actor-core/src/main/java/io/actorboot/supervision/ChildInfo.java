package io.actorboot.supervision;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import java.util.Optional;

/** A supervisor's child at one moment. Only the runtime implements this interface. */
public interface ChildInfo {

    /** Returns the name of its spec. */
    String name();

    /** Returns its state. */
    State state();

    /** Returns the ref of its pid, if it has a process. */
    Optional<ActorRef> ref();

    /** Returns how often it was restarted. */
    int restarts();

    /** Returns how its last process ended, if one has. */
    Optional<ExitStatus> lastExit();

    /** What a child is doing. */
    enum State {
        /** Its process is in {@code onStart}. */
        STARTING,
        /** Its process has started. */
        RUNNING,
        /** It has no process, and waits for its back-off or its turn. */
        RESTARTING,
        /** It has ended, and is not restarted. */
        STOPPED,
        /** It was disabled. */
        DISABLED
    }
}
