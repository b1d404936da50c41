package io.actorboot.remote;

import io.actorboot.ActorRef;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An application of another node at one moment. Only the runtime implements this interface. */
public interface RemoteApplication {

    /** Returns its name. */
    String name();

    /** Returns its state. */
    ApplicationInfo.State state();

    /** Returns the mode that it runs in or, if it is not running, that of its spec. */
    ApplicationMode mode();

    /** Returns its version. */
    String version();

    /** Returns its tags. */
    List<String> tags();

    /** Returns its weight. */
    int weight();

    /** Returns the ref of each role's name. */
    Map<String, ActorRef> roles();

    /** Returns the pids of its living members by name, in start order. */
    Map<String, ActorRef> members();

    /** Returns when it was started, unless it is only loaded. */
    Optional<Instant> startedAt();

    /** Returns the node that started it, if that was another than its own. */
    Optional<String> startedBy();
}
