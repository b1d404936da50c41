package io.actorboot.internal.cluster.placement;

import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.KeyValueCodec;
import io.actorboot.internal.cluster.reconcile.StoreKeys;
import java.util.List;

/**
 * Keeps a durable actor off this node while a peer hosts the same name without durability. Its state would otherwise be
 * stored only as long as its shard happened to be on the right node.
 */
final class DurabilityCheck {

    private static final String FIELD = "durable";

    private final ClusterEventLoop loop;
    private final String name;
    private final boolean isDurable;
    private boolean blocked;

    DurabilityCheck(ClusterEventLoop loop, String name, boolean isDurable) {
        this.loop = loop;
        this.name = name;
        this.isDurable = isDurable;
    }

    /** Returns the value with which this node announces that it hosts the name. */
    String announcement(KeyValueCodec fields) {
        return (isDurable ? fields.add(FIELD, true) : fields).toString();
    }

    /** Reads the announcements in the folder again. */
    void refresh(String folder) {
        List<String> others = !isDurable
                ? List.of()
                : loop.entriesUnder(folder).entrySet().stream()
                        .filter(host -> KeyValueCodec.field(host.getValue().value(), FIELD)
                                .isEmpty())
                        .map(host -> StoreKeys.lastSegmentOf(host.getKey()))
                        .toList();
        if (!blocked && !others.isEmpty()) {
            loop.log.warn(
                    "{} does not serve the durable '{}', because {} hosts that name without @Durable"
                            + " fields. It begins to serve when those nodes have left or have been upgraded.",
                    loop.node.name(),
                    name,
                    others);
        } else if (blocked && others.isEmpty()) {
            loop.log.info("{} now serves the durable '{}', because all its hosts are durable", loop.node.name(), name);
        }
        blocked = !others.isEmpty();
    }

    /** Returns whether this node must leave the actor to the other nodes. */
    boolean isBlocked() {
        return blocked || loop.servesNothing;
    }
}
