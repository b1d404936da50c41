package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.SpawnException;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.spi.Workers;
import io.actorboot.internal.support.RestartDelays;
import io.actorboot.spi.NodeSpi;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.PoolSpec;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts, replaces and stops the workers of a pool. */
final class PoolWorkers implements Pool {

    private final ActorContext ctx;
    private final PoolSpec spec;
    private final Workers workers;
    private final Supervision supervision;
    private final NodeSpi node;
    private final Stopper stopper;
    private final String label;
    private final SequencedSet<Slot> slots = new LinkedHashSet<>();

    /** Every live worker, including the workers that have been removed and are still stopping. */
    private final Map<ActorRef, Slot> byWorker = new HashMap<>();

    private String workerClass = "unknown";
    private long restarts;

    PoolWorkers(ActorContext ctx, PoolSpec spec) {
        this.ctx = ctx;
        this.spec = spec;
        this.workers = Supervision.of(ctx).router(Workers.class);
        this.supervision = Supervision.of(ctx);
        this.node = NodeSpi.of(ctx.node());
        this.label = "Pool " + SupervisorBase.labelOf(ctx);
        this.stopper = new Stopper(ctx, label);
    }

    /** Starts the workers. Returns false if the pool has been told to stop. */
    boolean start() {
        boolean started = addSlots(spec.size());
        // Open only after a successful start, so that a pool that fails to start leaves its messages to its successor.
        if (started) {
            workers.open();
        }
        return started;
    }

    private boolean addSlots(int count) {
        List<Slot> added = Stream.generate(Slot::new).limit(count).toList();
        slots.addAll(added);
        added.forEach(this::launch);
        for (Slot slot : added) {
            ActorRef worker = requireNonNull(slot.worker);
            if (!supervision.awaitStart(worker)) {
                return false;
            }
            node.inspector()
                    .process(worker.address())
                    .ifPresent(info -> workerClass = info.actorClass().getName());
        }
        return true;
    }

    private void launch(Slot slot) {
        ActorRef worker = workers.launch(slot.restarts, slot.lastExit);
        slot.worker = worker;
        byWorker.put(worker, slot);
    }

    void onEnded(ActorRef worker) {
        Slot slot = byWorker.remove(worker);
        if (slot == null || !slots.contains(slot)) {
            return;
        }
        Supervision.ExitReport end = supervision.exitReport(worker);
        slot.worker = null;
        slot.lastExit = end.status();
        // A worker that stops itself as it starts, or crashes on a first message of its own, also counts as a failed
        // start.
        if (end.started() && !workers.endedWithoutInput(worker)) {
            slot.failedStarts = 0;
            restart(slot);
        } else {
            backOff(slot);
        }
    }

    private void backOff(Slot slot) {
        Duration delay = RestartDelays.byDefault(slot.failedStarts++);
        if (Supervision.of(ctx).mayLogFailure("had to wait for its restart")) {
            node.logger("io.actorboot.Supervisor")
                    .warn("{} starts a worker again in {} ms, after {}", label, delay.toMillis(), slot.lastExit);
        }
        ctx.sendAfter(delay, ctx.self().withPriority(MessagePriority.HIGH), slot);
    }

    void restart(Slot slot) {
        if (!slots.contains(slot)) {
            return;
        }
        slot.restarts++;
        restarts++;
        try {
            launch(slot);
        } catch (SpawnException e) {
            slot.lastExit = ExitStatus.failure(requireNonNullElse(e.getCause(), e));
            backOff(slot);
        }
    }

    @Override
    public int size() {
        return slots.size();
    }

    @Override
    public int addWorkers(int count) {
        int before = size();
        if (count < 1 || count > PoolActor.MAX_SIZE - before) {
            throw new CallRejectedException(
                    label + " cannot add " + count + " workers to its " + before + ": a pool has at most 100,000");
        }
        try {
            if (!addSlots(count)) {
                throw new CallRejectedException(label + " is stopping");
            }
        } catch (SpawnException e) {
            List.copyOf(slots).subList(before, size()).forEach(this::removeSlot);
            throw e;
        }
        workers.resize(size());
        return size();
    }

    @Override
    public int removeWorkers(int count) {
        if (count < 1 || count >= size()) {
            throw new CallRejectedException(
                    label + " cannot remove " + count + " of its " + size() + " workers: one must stay");
        }
        // Slots that have no worker are removed first.
        slots.reversed().stream()
                .sorted(Comparator.comparing(slot -> slot.worker != null))
                .limit(count)
                .toList()
                .forEach(this::removeSlot);
        workers.resize(size());
        return size();
    }

    private void removeSlot(Slot slot) {
        slots.remove(slot);
        if (slot.worker != null) {
            workers.retire(slot.worker);
        }
    }

    void stop(boolean killed) {
        workers.close();
        if (killed) {
            stopper.kill(byWorker.keySet());
        } else {
            stopper.stop(byWorker.keySet(), stopper.deadlineAfter(spec.stopTimeout()));
        }
    }

    Map<String, String> describe() {
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("size", String.valueOf(size()));
        long running = slots.stream().filter(slot -> slot.worker != null).count();
        entries.put("running", String.valueOf(running));
        entries.put("workerClass", workerClass);
        int capacity = spec.workerMailboxCapacity();
        entries.put("workerCapacity", capacity == 0 ? "unbounded" : String.valueOf(capacity));
        entries.put("restarts", String.valueOf(restarts));
        entries.put("waiting", String.valueOf(workers.waiting()));
        entries.put("forwarded", String.valueOf(workers.forwarded()));
        entries.put("refused", String.valueOf(workers.refused()));
        return entries;
    }

    /**
     * A position in the pool, which keeps its counts when its worker is replaced. The pool sends itself the slot as a
     * message when the slot's back-off is over.
     */
    static final class Slot {

        private @Nullable ActorRef worker;
        private @Nullable ExitStatus lastExit;
        private int restarts;
        private int failedStarts;
    }
}
