package io.actorboot.cluster;

import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import java.util.List;
import java.util.Map;

/** An application on one node of the cluster, at one moment. Only the runtime implements this interface. */
public interface ApplicationInstance {

    /** Returns the application's name. */
    String name();

    /** Returns the node's name. */
    String node();

    /** Returns its state. */
    ApplicationInfo.State state();

    /** Returns the mode that it runs in or, if it is not running, that of its spec. */
    ApplicationMode mode();

    /** Returns its version. */
    String version();

    /** Returns its share of the messages to a role, compared with the other instances' weights. */
    int weight();

    /** Returns its tags. */
    List<String> tags();

    /** Returns the name of each role's process. */
    Map<String, String> roles();
}
