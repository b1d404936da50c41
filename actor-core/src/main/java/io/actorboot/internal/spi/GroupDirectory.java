package io.actorboot.internal.spi;

import io.actorboot.cluster.Group;
import io.actorboot.spi.cluster.GroupInspector;
import java.util.Collection;

/** A node's groups, as its cluster sees them. Safe on any thread. */
public interface GroupDirectory {

    Group group(String name);

    GroupInspector inspector();

    /** See {@link io.actorboot.spi.cluster.ClusterSpi#checkPublishedMessages}. */
    void checkPublishedMessages(String otherNode);

    /** Sets the nodes of the cluster. Each of them must know of a member before its join is complete. */
    void setNodes(Collection<String> nodes);

    /** Says that this node is in a cluster whose other nodes do not have it on their lists. */
    void markUnlisted();
}
