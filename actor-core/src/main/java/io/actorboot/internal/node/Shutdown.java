package io.actorboot.internal.node;

import io.actorboot.ExitStatus;
import io.actorboot.internal.inspect.ProcessView;
import io.actorboot.internal.log.SinkLogger;
import io.actorboot.internal.meta.SharedResources;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Naming;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Termination;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.remote.SessionTable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.inspect.ComponentStats;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Closes a node.
 *
 * <p>A graceful close has five steps. A node in a cluster first hands its shards and singletons over. The node then
 * refuses messages from outside, and drains: it waits until no process has work, or the drain time-out has passed. Next
 * it stops the processes, the newest first, so that a process normally stops before the older processes that it uses.
 * It kills the processes that are left at the shutdown time-out. Finally it leaves the cluster, closes the network, and
 * ends its threads. A forced close does not wait for the first three steps, and can cut a graceful close short.
 *
 * <p>The work has a thread of its own, because a handler may ask for the close, and that handler's process is stopped
 * on the way. The two time-outs follow the node's clock, which a test may control. The short waits for threads follow
 * the engine's time.
 */
final class Shutdown {

    private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final int REPORTED_PROCESSES = 10;

    private final NodeRuntime runtime;
    private final String name;
    private final Logger log;
    private final Engine engine;
    private final LocalNode node;
    private final Duration drainTimeout;
    private final Duration shutdownTimeout;
    private volatile boolean forced;
    private boolean begun;
    private long start;
    private long nextReport;

    Shutdown(NodeRuntime runtime, Engine engine, NodeBuilder settings, LocalNode node) {
        this.node = node;
        this.runtime = runtime;
        this.name = runtime.name;
        this.log = new SinkLogger("io.actorboot.Node", runtime.sinks);
        this.engine = engine;
        this.drainTimeout = Collections.min(List.of(settings.drainTimeout, settings.shutdownTimeout));
        this.shutdownTimeout = settings.shutdownTimeout;
    }

    void close(boolean now) {
        synchronized (this) {
            if (now) {
                forced = true;
            }
            if (!begun) {
                begun = true;
                start = runtime.time.nanoTime();
                if (now || !node.cluster().isShared()) {
                    runtime.beginClosing();
                }
                engine.beginClosing(this::run);
            }
        }
        // An interrupt does not cut this short, because the caller goes on to close what the processes use.
        engine.awaitClosing();
    }

    private void run() {
        try {
            nextReport = start + REPORT_NANOS;
            long drainFrom = runtime.isClosing() ? start : handOver();
            if (await(this::isQuiet, drainFrom + Nanos.of(drainTimeout))) {
                runtime.markDrained();
            }
            if (!stopInReverse(start + Nanos.of(shutdownTimeout)) && !forced) {
                report("has not closed within " + Formatting.of(shutdownTimeout) + ", and kills");
            }
            killRest();
            // Such a call may be deep in a backlog on another node, so the drain may have been too short for it.
            await(() -> !SessionTable.of(runtime).awaitsAnswerToPassedCall(), start + Nanos.of(shutdownTimeout));
            awaitBriefly(() -> runtime.notifyingWatchers.sum() == 0);
            Naming.dropAll(runtime);
            awaitBriefly(() -> forced
                    || !(SessionTable.of(runtime).hasMessagesAwaitingConnection() || node.groups.hasHeldMessages()));
            // The node leaves only when it has no process left, so that the next owner of a shard runs alone.
            awaitBriefly(node.cluster().leave()::isDone);
            node.cluster().disconnect();
            // The network closes only now, so that other nodes hear how each process has ended.
            node.groups.close();
            node.network().close();
            SharedResources.of(runtime).close(log);
            runtime.deadLetters.flush();
            runtime.failures.flush();
        } finally {
            node.setup().fillMdcOnDemand(false);
            endThreads();
        }
    }

    /** The node still accepts messages during the handover. Returns the time at which the handover ended. */
    private long handOver() {
        CompletableFuture<?> done = node.cluster().handOver();
        if (!await(done::isDone, start + Nanos.of(drainTimeout)) && !forced) {
            log.warn("Node {} has not handed its shards over within {}", name, Formatting.of(drainTimeout));
        }
        runtime.beginClosing();
        return runtime.time.nanoTime();
    }

    private void awaitBriefly(BooleanSupplier done) {
        long deadline = engine.time.nanoTime() + Engine.GRACE_NANOS;
        while (!done.getAsBoolean() && engine.time.nanoTime() - deadline < 0) {
            engine.pause(done, Engine.GRACE_NANOS);
        }
    }

    /** Waits until the node is quiet, without closing it. */
    void drain() {
        long deadline = runtime.time.nanoTime() + Nanos.of(drainTimeout);
        while (!isQuiet()
                && runtime.time.nanoTime() - deadline < 0
                && !Thread.currentThread().isInterrupted()) {
            engine.pause(this::isQuiet, deadline - runtime.time.nanoTime());
        }
    }

    /**
     * One scan could miss a message that moves to a process which has been scanned already. Two scans cannot miss it,
     * if no message was handled in between.
     */
    private boolean isQuiet() {
        long before = runtime.components.sum(ComponentStats::messages);
        boolean firstScan = seesNoWork();
        return firstScan && seesNoWork() && runtime.components.sum(ComponentStats::messages) == before;
    }

    private boolean seesNoWork() {
        return !runtime.scheduler.hasTasksOutsideProcesses()
                && !SharedResources.of(runtime).hasUnread()
                && !SessionTable.of(runtime).awaitsAnswer()
                && runtime.processes.select(LocalProcess::hasWork).isEmpty()
                && runtime.names.all().stream()
                        .noneMatch(name -> name.bufferedCount() > 0 && name.responsibleProcess() != null);
    }

    private boolean stopInReverse(long deadline) {

        // A process that is spawned meanwhile is stopped in the next round.
        while (runtime.processes.size() > 0) {
            for (LocalProcess process : inStoppingOrder()) {
                if (forced || runtime.time.nanoTime() - deadline >= 0) {
                    return false;
                }
                if (!process.isDead() && !stop(process, deadline)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Stops a process, and waits for its end if the order matters. Returns false if it has not ended in time. */
    private boolean stop(LocalProcess process, long deadline) {
        boolean mustWait = !Exits.canEndInAnyOrder(process);
        if (mustWait) {
            Thread thread = Thread.currentThread();
            Watching.onExit(process, status -> LockSupport.unpark(thread));
        }
        Exits.stop(process, ExitStatus.SHUTDOWN);
        return !mustWait || await(process::isDead, deadline);
    }

    /**
     * Returns the newest process first. Right after a process come its children, which outlive it unless it stops them.
     */
    private List<LocalProcess> inStoppingOrder() {
        List<LocalProcess> all = oldestFirst();
        Map<LocalProcess, List<LocalProcess>> children = new HashMap<>();
        Deque<LocalProcess> next = new ArrayDeque<>();
        for (LocalProcess process : all) {
            LocalProcess parent = process.parent();
            if (parent == null) {
                next.push(process);
            } else {
                children.computeIfAbsent(parent, its -> new ArrayList<>()).add(process);
            }
        }
        List<LocalProcess> order = new ArrayList<>(all.size());
        while (!next.isEmpty()) {
            order.add(next.pop());
            children.getOrDefault(order.getLast(), List.of()).forEach(next::push);
        }
        return order;
    }

    private List<LocalProcess> oldestFirst() {
        List<LocalProcess> all = runtime.processes.select(process -> true);
        all.sort(Comparator.comparingLong(LocalProcess::id));
        return all;
    }

    private boolean await(BooleanSupplier done, long deadline) {
        while (!forced) {
            if (done.getAsBoolean()) {
                return true;
            }
            long now = runtime.time.nanoTime();
            if (now - deadline >= 0) {
                return false;
            }
            if (now - nextReport >= 0) {
                nextReport = now + REPORT_NANOS;
                report(
                        SessionTable.of(runtime).awaitsAnswer()
                                ? "is closing, and still waits for answers from other nodes, and for"
                                : "is closing, and still waits for");
            }
            engine.pause(() -> forced || done.getAsBoolean(), Math.min(deadline - now, nextReport - now));
        }
        return false;
    }

    private void report(String doing) {
        List<LocalProcess> left = oldestFirst();
        // Processes with work come first, because idle processes are only waiting for their turn to stop.
        String lines = Stream.concat(left.stream().filter(LocalProcess::hasWork), left.stream())
                .distinct()
                .limit(REPORTED_PROCESSES)
                .map(ProcessView::new)
                .map(view -> "\n  " + view.process() + " is " + view.state() + " with " + view.mailboxSize()
                        + " in its mailbox" + view.process().stackText())
                .collect(Collectors.joining());
        log.warn("Node {} {} {} processes:{}", name, doing, left.size(), lines);
    }

    private void killRest() {
        runtime.beginKilling();
        ExitStatus status = Exits.killed(forced ? "the node was closed by force" : "the node's shutdown timed out");
        runtime.processes.forEach(process -> Exits.kill(process, status, false));
        if (!awaitEmptyTable()) {
            runtime.processes.forEach(Termination::abandon);
            awaitEmptyTable();
        }
    }

    /** Waits for as long as the process table keeps shrinking, and a little longer. */
    private boolean awaitEmptyTable() {
        long left = Long.MAX_VALUE;
        long deadline = 0;
        for (long size = runtime.processes.size(); size > 0; size = runtime.processes.size()) {
            if (size < left) {
                left = size;
                deadline = engine.time.nanoTime() + Engine.GRACE_NANOS;
            } else if (engine.time.nanoTime() - deadline >= 0) {
                return false;
            }
            engine.pause(() -> runtime.processes.size() == 0, Engine.GRACE_NANOS);
        }
        return true;
    }

    private void endThreads() {
        runtime.scheduler.close();
        if (!hasNoRunnerLeft()) {
            engine.pause(this::hasNoRunnerLeft, Engine.GRACE_NANOS);
        }
        long deadline = System.nanoTime() + Engine.GRACE_NANOS;
        for (List<Thread> left = runnersLeft(); !left.isEmpty(); left = runnersLeft()) {
            if (System.nanoTime() - deadline >= 0) {
                log.warn("Node {} interrupts {} threads that run code chained on its futures", name, left.size());
                left.forEach(Thread::interrupt);
                break;
            }
            NodeThreads.join(left.getFirst(), Engine.POLL_NANOS);
        }
        engine.stop();
    }

    private boolean hasNoRunnerLeft() {
        return !runtime.scheduler.hasTasksOutsideProcesses() && runnersLeft().isEmpty();
    }

    private List<Thread> runnersLeft() {
        return runtime.scheduler.runners().stream()
                .filter(runner -> !isAbandoned(LocalProcess.runningOn(runner)))
                .map(Runner::thread)
                .toList();
    }

    private static boolean isAbandoned(@Nullable LocalProcess process) {
        return process != null && process.isAbandoned();
    }
}
