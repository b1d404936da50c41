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

/** Closes a node. The work has a thread of its own, so that it goes on when a handler asked for it and is stopped. */
final class Shutdown {

    private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final int REPORTED_PROCESSES = 10;

    // In the engine's time: these wait for threads, whatever the node's clock says.
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(2);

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
        // Not cut short by an interrupt: the caller goes on to close what the processes use.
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
            linger(() -> runtime.notifyingWatchers.sum() == 0);
            Naming.dropAll(runtime);
            linger(() -> forced || !SessionTable.of(runtime).hasMessagesAwaitingConnection());
            // With no process left, so that whoever takes over next is alone.
            linger(node.cluster().leave()::isDone);
            node.cluster().disconnect();
            node.network().close(); // only now, so that other nodes hear how each process has ended
            SharedResources.of(runtime).close(log);
            runtime.deadLetters.flush();
        } finally {
            endThreads();
        }
    }

    /** Other nodes' mail is still taken meanwhile. Returns when that has ended. */
    private long handOver() {
        CompletableFuture<?> done = node.cluster().handOver();
        if (!await(done::isDone, start + Nanos.of(drainTimeout)) && !forced) {
            log.warn("Node {} has not handed its shards over within {}", name, Formatting.of(drainTimeout));
        }
        runtime.beginClosing();
        return runtime.time.nanoTime();
    }

    private void linger(BooleanSupplier done) {
        long deadline = engine.time.nanoTime() + GRACE_NANOS;
        while (!done.getAsBoolean() && engine.time.nanoTime() - deadline < 0) {
            engine.pause(done, GRACE_NANOS);
        }
    }

    /** Drains without closing. */
    void drain() {
        long deadline = runtime.time.nanoTime() + Nanos.of(drainTimeout);
        while (!isQuiet()
                && runtime.time.nanoTime() - deadline < 0
                && !Thread.currentThread().isInterrupted()) {
            engine.pause(this::isQuiet, deadline - runtime.time.nanoTime());
        }
    }

    /** One look could miss a message that moves on behind it. Two, with no message handled between, cannot. */
    private boolean isQuiet() {
        long before = runtime.components.sum(ComponentStats::messages);
        boolean firstLook = seesNoWork();
        return firstLook && seesNoWork() && runtime.components.sum(ComponentStats::messages) == before;
    }

    private boolean seesNoWork() {
        return !runtime.scheduler.hasTasksOutsideProcesses()
                && !SharedResources.of(runtime).hasUnread()
                && runtime.processes.select(LocalProcess::hasWork).isEmpty()
                && runtime.names.all().stream()
                        .noneMatch(name -> name.bufferedCount() > 0 && name.responsibleProcess() != null);
    }

    private boolean stopInReverse(long deadline) {

        // What is spawned meanwhile gets its turn in the next round.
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

    /** Returns false if the process had to be waited for, and has not ended in time. */
    private boolean stop(LocalProcess process, long deadline) {
        boolean mustWait = !Exits.canEndInAnyOrder(process);
        if (mustWait) {
            Thread thread = Thread.currentThread();
            Watching.onExit(process, status -> LockSupport.unpark(thread));
        }
        Exits.shutDown(process);
        return !mustWait || await(process::isDead, deadline);
    }

    /** The latest first, and right after each its children, which outlive it unless it stops them. */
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
                report("is closing, and still waits for");
            }
            engine.pause(() -> forced || done.getAsBoolean(), Math.min(deadline - now, nextReport - now));
        }
        return false;
    }

    private void report(String doing) {
        List<LocalProcess> left = oldestFirst();
        // Those with work first: the idle ones are only waiting for their turn.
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

    /** Waits for as long as the table keeps shrinking, and a little longer. */
    private boolean awaitEmptyTable() {
        long left = Long.MAX_VALUE;
        long deadline = 0;
        for (long size = runtime.processes.size(); size > 0; size = runtime.processes.size()) {
            if (size < left) {
                left = size;
                deadline = engine.time.nanoTime() + GRACE_NANOS;
            } else if (engine.time.nanoTime() - deadline >= 0) {
                return false;
            }
            engine.pause(() -> runtime.processes.size() == 0, GRACE_NANOS);
        }
        return true;
    }

    private void endThreads() {
        runtime.scheduler.close();
        if (!hasNoRunnerLeft()) {
            engine.pause(this::hasNoRunnerLeft, GRACE_NANOS);
        }
        long deadline = System.nanoTime() + GRACE_NANOS;
        for (List<Thread> left = runnersLeft(); !left.isEmpty(); left = runnersLeft()) {
            if (System.nanoTime() - deadline >= 0) {
                log.warn("Node {} interrupts {} threads that run code chained on its futures", name, left.size());
                left.forEach(Thread::interrupt);
                break;
            }
            NodeThreads.join(left.getFirst(), POLL_NANOS);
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
