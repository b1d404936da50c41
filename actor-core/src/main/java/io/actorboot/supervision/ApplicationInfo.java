package io.actorboot.supervision;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** A snapshot of an application that is loaded on this node. Only the runtime implements this interface. */
public interface ApplicationInfo {

    /** Returns the spec that the application was loaded with. */
    ApplicationSpec spec();

    /** Returns the application's state. */
    State state();

    /** Returns the mode that the application runs in. If the application is not running, returns its spec's mode. */
    ApplicationMode mode();

    /** Returns when the application was started, or empty if the application is only loaded. */
    Optional<Instant> startedAt();

    /** Returns the name of the node that started the application, if another node started it. */
    Optional<String> startedBy();

    /** Returns a ref for the pid of each living member, in start order. The map's keys are the members' names. */
    Map<String, ActorRef> members();

    /**
     * Returns why the application stopped or failed to start. The result is empty if neither has happened, or if the
     * application has been started again since.
     */
    Optional<ExitStatus> lastExit();

    /** The life-cycle states of an application. */
    enum State {
        /** The application is not running. It also has this state while it is starting. */
        LOADED,
        /** All members of the application have started. */
        RUNNING,
        /** The application's processes are being stopped. */
        STOPPING
    }
}
