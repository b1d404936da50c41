package io.actorboot.internal.inspect;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Router;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.scheduler.Task;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Looks at the processes that have something to do, which costs the same however many others are idle. */
public final class BusyProcesses {

    private BusyProcesses() {}

    /** Those that run, route mail or have mail. One that has mail waits for a turn or is paused. */
    private static Set<LocalProcess> busy(NodeRuntime runtime) {
        Set<LocalProcess> busy = new HashSet<>(runtime.routers);
        Consumer<Task> visitor = task -> {
            if (task instanceof LocalProcess process
                    && !process.isDead()
                    && (process.runner() != null || process.mailbox.size() > 0)) {
                busy.add(process);
            }
        };
        runtime.paused.forEach(visitor);
        runtime.scheduler.forEachTask(runtime.processes.size(), visitor);
        return busy;
    }

    public static List<ProcessInfo> busyProcesses(NodeRuntime runtime) {
        return busy(runtime).stream().<ProcessInfo>map(ProcessView::new).toList();
    }

    public static Map<String, Long> waitingByComponent(NodeRuntime runtime) {
        Map<String, Long> waiting = new HashMap<>();
        for (LocalProcess process : busy(runtime)) {
            Router router = process.router();
            Counters counters = router == null ? null : router.childCounters();
            String component =
                    requireNonNullElse(counters, process.kind().counters()).name();
            waiting.merge(component, (long) new ProcessView(process).mailboxSize(), Long::sum);
        }
        return waiting;
    }

    public static Map<ProcessState, Long> countByState(NodeRuntime runtime) {
        Map<ProcessState, Long> counts = new EnumMap<>(ProcessState.class);
        EnumSet.complementOf(EnumSet.of(ProcessState.DEAD)).forEach(state -> counts.put(state, 0L));
        long busy = runtime.paused.size();
        counts.put(ProcessState.PAUSED, busy);
        for (Runner runner : runtime.scheduler.runners()) {
            LocalProcess process = LocalProcess.runningOn(runner);
            ProcessState state = process == null ? ProcessState.DEAD : new ProcessView(process).state();
            if (state != ProcessState.DEAD && state != ProcessState.IDLE && state != ProcessState.PAUSED) {
                counts.merge(state, 1L, Long::sum);
                busy++;
            }
        }
        counts.put(ProcessState.IDLE, Math.max(0, runtime.processes.size() - busy));
        return counts;
    }
}
