package io.actorboot.internal.inspect;

import io.actorboot.Address;
import io.actorboot.Topic;
import io.actorboot.internal.process.LocalProcess;
import java.util.List;

/** The details of a process that only features above this package know. The node provides them as a service. */
public interface FeatureDetails {

    List<Address> metaProcessesOf(LocalProcess process);

    List<String> topicsOwnedBy(LocalProcess process);

    /** Returns the topics that the process subscribes to without a link or a monitor. */
    List<? extends Topic> topicsFollowedBy(LocalProcess process);
}
