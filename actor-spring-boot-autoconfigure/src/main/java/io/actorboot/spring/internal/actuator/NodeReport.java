package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.NodeStats;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.spi.transport.LostNode;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.support.PropertiesLoaderUtils;

/**
 * The overview of the node, which the endpoint's root path returns.
 *
 * @param crashed the names and keys that have crashed last, each with its latest crash
 * @param sections the sections of the endpoint that not every node has
 */
public record NodeReport(
        String node,
        Instant time,
        long uptimeMillis,
        Map<String, String> versions,
        Map<String, Long> counts,
        Memory memory,
        Map<String, String> troubles,
        Hotspots hotspots,
        List<AbsentLine> absent,
        List<HistoryReport> crashed,
        List<LostNode> lostNodes,
        List<String> sections)
        implements OperationResponseBody {

    private static final int MAX_CRASHED = 10;

    private static final Map<String, String> VERSIONS = new TreeMap<>(Map.of(
            "actorBoot", ownVersion(),
            "springBoot", SpringBootVersion.getVersion(),
            "java", Runtime.version().toString()));

    static NodeReport of(ActorNode node, ActorLifecycle lifecycle, List<String> sections) {
        NodeStats stats = node.stats();
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("processes", stats.processes());
        counts.put("spawned", stats.spawned());
        counts.put("names", stats.names());
        counts.put("aliases", stats.aliases());
        counts.put("topics", stats.topics());
        counts.put("paused", NodeInspector.of(node).countByState().getOrDefault(ProcessState.PAUSED, 0L));
        counts.put("stalled", stats.stalled());
        counts.put("watches", stats.watches());
        counts.put("timers", stats.timers());
        counts.put("messages", stats.messages());
        counts.put("restarts", stats.restarts());
        counts.put("deadLetters", stats.deadLetters());
        NodeInspector inspector = NodeInspector.of(node);
        Runtime jvm = Runtime.getRuntime();
        Memory memory = new Memory(jvm.totalMemory() - jvm.freeMemory(), jvm.maxMemory());
        return new NodeReport(
                node.name(),
                NodeSpi.of(node).time().now(),
                inspector.uptime().toMillis(),
                VERSIONS,
                counts,
                memory,
                lifecycle.problems(),
                Hotspots.of(inspector),
                AbsentLine.allOf(lifecycle),
                inspector.latestCrashed(MAX_CRASHED).stream()
                        .map(history -> HistoryReport.of(history, null, 1))
                        .toList(),
                NetworkSpi.of(node).lostNodes(),
                sections);
    }

    private static String ownVersion() {
        try {
            return PropertiesLoaderUtils.loadProperties(new ClassPathResource("build.properties", NodeReport.class))
                    .getProperty("version", "unknown");
        } catch (IOException leftOutOfTheJar) {
            return "unknown";
        }
    }

    /** The JVM's heap, in bytes. */
    public record Memory(long used, long max) {}
}
