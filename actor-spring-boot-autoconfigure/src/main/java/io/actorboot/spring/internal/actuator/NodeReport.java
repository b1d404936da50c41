package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.NodeStats;
import io.actorboot.spi.NodeSpi;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.support.PropertiesLoaderUtils;

/** The endpoint's root. */
public record NodeReport(String node, long uptimeMillis, Map<String, String> versions, Map<String, Long> counts)
        implements OperationResponseBody {

    private static final Map<String, String> VERSIONS = new TreeMap<>(Map.of(
            "actorBoot", ownVersion(),
            "springBoot", SpringBootVersion.getVersion(),
            "java", Runtime.version().toString()));

    static NodeReport of(ActorNode node) {
        NodeStats stats = node.stats();
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("processes", stats.processes());
        counts.put("spawned", stats.spawned());
        counts.put("names", stats.names());
        counts.put("aliases", stats.aliases());
        counts.put("topics", stats.topics());
        counts.put("stalled", stats.stalled());
        counts.put("watches", stats.watches());
        counts.put("timers", stats.timers());
        counts.put("messages", stats.messages());
        counts.put("restarts", stats.restarts());
        counts.put("deadLetters", stats.deadLetters());
        return new NodeReport(node.name(), NodeSpi.of(node).uptime().toMillis(), VERSIONS, counts);
    }

    private static String ownVersion() {
        try {
            return PropertiesLoaderUtils.loadProperties(new ClassPathResource("build.properties", NodeReport.class))
                    .getProperty("version", "unknown");
        } catch (IOException leftOutOfTheJar) {
            return "unknown";
        }
    }
}
