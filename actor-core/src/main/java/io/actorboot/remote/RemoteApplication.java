package io.actorboot.remote;

import io.actorboot.ActorRef;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A snapshot of an application that is loaded on another node. Only the runtime implements this interface. */
public interface RemoteApplication {

    /** Returns the application's name. */
    String name();

    /** Returns the application's state. */
    ApplicationInfo.State state();

    /**
     * Returns the mode that the application runs in. If the application is not running, returns the mode that is set in
     * its {@code ApplicationSpec}.
     */
    ApplicationMode mode();

    /** Returns the application's version. */
    String version();

    /** Returns the application's tags. */
    List<String> tags();

    /** Returns the application's weight, which decides its share of the messages to a role in a cluster. */
    int weight();

    /** Returns a map from each role to a ref for the process that has the role. Each ref's address is a name. */
    Map<String, ActorRef> roles();

    /** Returns a ref for the pid of each living member, in start order. The map's keys are the members' names. */
    Map<String, ActorRef> members();

    /** Returns when the application was started, or empty if the application is only loaded. */
    Optional<Instant> startedAt();

    /** Returns the name of the node that started the application remotely, or empty if it was not started remotely. */
    Optional<String> startedBy();
}
