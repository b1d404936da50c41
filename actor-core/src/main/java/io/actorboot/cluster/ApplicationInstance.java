package io.actorboot.cluster;

import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import java.util.List;
import java.util.Map;

/** A snapshot of an application on one node of the cluster. Only the runtime implements this interface. */
public interface ApplicationInstance {

    /** Returns the application's name. */
    String name();

    /** Returns the name of the node on which this instance is loaded. */
    String node();

    /** Returns the application's state on the instance's node. */
    ApplicationInfo.State state();

    /**
     * Returns the mode that the application runs in. If the application is not running, returns the mode that is set in
     * its {@code ApplicationSpec}.
     */
    ApplicationMode mode();

    /** Returns the application's version. */
    String version();

    /**
     * Returns the instance's weight. The messages to a role are divided among the instances in proportion to their
     * weights.
     */
    int weight();

    /** Returns the instance's tags, which {@link Cluster#role(String, String, String)} can select instances by. */
    List<String> tags();

    /** Returns a map from each role to the name of the process that has the role. */
    Map<String, String> roles();
}
