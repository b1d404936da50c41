package io.actorboot.supervision;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import java.util.Optional;

/** A snapshot of one child of a supervisor. Only the runtime implements this interface. */
public interface ChildInfo {

    /** Returns the name in the child's {@link ChildSpec}. */
    String name();

    /** Returns the child's state. */
    State state();

    /** Returns a ref for the pid of the child's process, or empty if the child has no process. */
    Optional<ActorRef> ref();

    /** Returns how many times the child has been restarted. */
    int restarts();

    /** Returns how the child's process last ended, or empty if no process of the child has ended yet. */
    Optional<ExitStatus> lastExit();

    /** The life-cycle states of a supervisor's child. */
    enum State {
        /** The child's process is running {@code onStart}. */
        STARTING,
        /** The child's process has started. */
        RUNNING,
        /** The child has no process. It waits for its back-off delay to pass, or for its turn to start. */
        RESTARTING,
        /** The child has ended, and the supervisor does not restart it. */
        STOPPED,
        /** The child was disabled with {@link Supervisor#disableChild}. */
        DISABLED
    }
}
