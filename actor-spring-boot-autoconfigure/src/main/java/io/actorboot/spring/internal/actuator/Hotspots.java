package io.actorboot.spring.internal.actuator;

import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import java.util.List;
import java.util.function.ToLongFunction;

/** The stalled processes, and the processes with the deepest mailboxes. Finding them visits no idle process. */
public record Hotspots(List<ProcessListing.Line> stalled, List<ProcessListing.Line> deepest) {

    private static final int LISTED = 10;

    static Hotspots of(NodeInspector node) {
        List<ProcessInfo> busy = node.busyProcesses();
        return new Hotspots(
                highest(busy, process -> process.isStalled() ? process.callbackNanos() : 0),
                highest(busy, process -> isOneChildsBacklog(process) ? 0 : process.mailboxSize()));
    }

    private static boolean isOneChildsBacklog(ProcessInfo process) {
        return process.children().stream()
                .flatMap(children -> children.busiest().stream().limit(1))
                .anyMatch(child -> child.mailboxSize() >= process.mailboxSize());
    }

    private static List<ProcessListing.Line> highest(List<ProcessInfo> processes, ToLongFunction<ProcessInfo> score) {
        TopProcesses top = new TopProcesses(LISTED);
        for (ProcessInfo process : processes) {
            long value = score.applyAsLong(process);
            if (value > 0) {
                top.offer(TopProcesses.scoreOf(process, value), process);
            }
        }
        return top.inOrder().map(ProcessListing.Line::of).toList();
    }
}
