package io.actorboot.supervision;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** A loaded application at one moment. Only the runtime implements this interface. */
public interface ApplicationInfo {

    /** Returns its spec. */
    ApplicationSpec spec();

    /** Returns its state. */
    State state();

    /** Returns the mode that it runs in or, if it is not running, that of its spec. */
    ApplicationMode mode();

    /** Returns when it was started, unless it is only loaded. */
    Optional<Instant> startedAt();

    /** Returns the node that started it, if that was another one. */
    Optional<String> startedBy();

    /** Returns the pids of its living members by name, in start order. */
    Map<String, ActorRef> members();

    /** Returns why it stopped or failed to start, if it has and was not started again. */
    Optional<ExitStatus> lastExit();

    /** Where an application is in its life. */
    enum State {
        /** It is not running. It may be starting. */
        LOADED,
        /** All its members have started. */
        RUNNING,
        /** Its processes are being stopped. */
        STOPPING
    }
}
