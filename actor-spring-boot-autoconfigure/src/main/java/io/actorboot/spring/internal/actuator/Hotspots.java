package io.actorboot.spring.internal.actuator;

import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessInfo;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** The processes to look at first. Finding them visits no idle one. */
public record Hotspots(List<ProcessListing.Line> stalled, List<ProcessListing.Line> deepest) {

    private static final int LISTED = 10;

    static Hotspots of(NodeSpi node) {
        List<ProcessInfo> busy = node.busyProcesses();
        return new Hotspots(
                highest(busy, process -> process.isStalled() ? process.callbackNanos() : 0),
                highest(busy, ProcessInfo::mailboxSize));
    }

    private static List<ProcessListing.Line> highest(List<ProcessInfo> processes, ToLongFunction<ProcessInfo> figure) {
        // The figure is read once: it moves, and the order must not.
        return processes.stream()
                .map(process -> Map.entry(figure.applyAsLong(process), process))
                .filter(ranked -> ranked.getKey() > 0)
                .sorted(Map.Entry.<Long, ProcessInfo>comparingByKey().reversed())
                .limit(LISTED)
                .map(ranked -> ProcessListing.Line.of(ranked.getValue()))
                .toList();
    }
}
