package io.actorboot.internal.remote;

import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.LostNode;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;

/** The latest lost nodes, for operators. A node is forgotten when it connects, or after a day. Safe on any thread. */
final class LostNodes {

    private static final int MAX_NODES = 100;
    private static final Duration MEMORY = Duration.ofDays(1);

    private final TimeSource time;
    private final SequencedMap<String, LostNode> byName = new LinkedHashMap<>();

    LostNodes(TimeSource time) {
        this.time = time;
    }

    synchronized void broke(String node, String cause) {
        add(new LostNode(node, time.now(), cause, null, false));
    }

    /** A node that has never connected is listed only for its cookie, because any misspelt name is unreachable. */
    synchronized void dialFailed(String node, String cause, boolean refusesCookie) {
        LostNode known = byName.get(node);
        if (known != null) {
            byName.put(node, new LostNode(node, known.time(), known.cause(), cause, refusesCookie));
        } else if (refusesCookie) {
            add(new LostNode(node, time.now(), cause, null, true));
        }
    }

    private void add(LostNode lost) {
        byName.putLast(lost.name(), lost);
        if (byName.size() > MAX_NODES) {
            byName.pollFirstEntry();
        }
    }

    synchronized void forget(String node) {
        byName.remove(node);
    }

    synchronized List<LostNode> newestFirst() {
        Instant oldest = time.now().minus(MEMORY);
        byName.values().removeIf(lost -> lost.time().isBefore(oldest));
        return List.copyOf(byName.reversed().values());
    }
}
