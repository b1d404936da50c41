package io.actorboot.internal.inspect;

import io.actorboot.Address;
import io.actorboot.Topic;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import java.util.List;

/** What an inspection shows, but only the features above this package know. The node's extensions implement it. */
public interface FeatureDetails {

    static FeatureDetails of(NodeRuntime runtime) {
        return (FeatureDetails) runtime.extensions;
    }

    List<Address> metaProcessesOf(LocalProcess process);

    List<String> topicsOwnedBy(LocalProcess process);

    /** Returns the topics that the process subscribes to without a link or a monitor. */
    List<? extends Topic> topicsFollowedBy(LocalProcess process);
}
