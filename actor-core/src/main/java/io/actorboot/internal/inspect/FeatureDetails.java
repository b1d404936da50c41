package io.actorboot.internal.inspect;

import io.actorboot.Address;
import io.actorboot.Topic;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import java.util.List;

/** The details of a process that only the features built on this package know. The node implements it. */
public interface FeatureDetails {

    static FeatureDetails of(NodeRuntime runtime) {
        return (FeatureDetails) runtime.extensions;
    }

    List<Address> metaProcessesOf(LocalProcess process);

    List<String> topicsOwnedBy(LocalProcess process);

    /** Returns the topics that the process subscribes to without a link or a monitor. */
    List<? extends Topic> topicsFollowedBy(LocalProcess process);
}
