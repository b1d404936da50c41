package io.actorboot.spring.internal.actuator;

import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import java.util.List;
import java.util.function.ToLongFunction;

/** The processes to look at first. Finding them visits no idle one. */
public record Hotspots(List<ProcessListing.Line> stalled, List<ProcessListing.Line> deepest) {

    private static final int LISTED = 10;

    static Hotspots of(NodeInspector node) {
        List<ProcessInfo> busy = node.busyProcesses();
        return new Hotspots(
                highest(busy, process -> process.isStalled() ? process.callbackNanos() : 0),
                highest(busy, ProcessInfo::mailboxSize));
    }

    private static List<ProcessListing.Line> highest(List<ProcessInfo> processes, ToLongFunction<ProcessInfo> figure) {
        Best best = new Best(LISTED);
        for (ProcessInfo process : processes) {
            long value = figure.applyAsLong(process);
            if (value > 0) {
                best.offer(value, process);
            }
        }
        return best.inOrder().map(ProcessListing.Line::of).toList();
    }
}
