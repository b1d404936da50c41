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

/** The workers of a pool: their starts, replacements and ends. */
final class Crew implements Pool {

    private final ActorContext ctx;
    private final PoolSpec spec;
    private final Workers workers;
    private final Supervision runtime;
    private final NodeSpi node;
    private final Stopper stopper;
    private final String label;
    private final SequencedSet<Place> places = new LinkedHashSet<>();

    /** Every living worker, those that were removed included. */
    private final Map<ActorRef, Place> byWorker = new HashMap<>();

    private String workerClass = "unknown";
    private long restarts;

    Crew(ActorContext ctx, PoolSpec spec) {
        this.ctx = ctx;
        this.spec = spec;
        this.workers = Supervision.of(ctx).router(Workers.class);
        this.runtime = Supervision.of(ctx);
        this.node = NodeSpi.of(ctx.node());
        this.label = "Pool " + Host.labelOf(ctx);
        this.stopper = new Stopper(ctx, label);
    }

    /** Returns false if the pool has been told to end. */
    boolean start() {
        boolean started = hire(spec.size());
        // Only now: a pool that fails to start leaves its mail to the next one.
        if (started) {
            workers.open();
        }
        return started;
    }

    private boolean hire(int count) {
        List<Place> added = Stream.generate(Place::new).limit(count).toList();
        places.addAll(added);
        added.forEach(this::launch);
        for (Place place : added) {
            ActorRef worker = requireNonNull(place.worker);
            if (!runtime.awaitStart(worker)) {
                return false;
            }
            node.inspector()
                    .process(worker.address())
                    .ifPresent(info -> workerClass = info.actorClass().getName());
        }
        return true;
    }

    private void launch(Place place) {
        ActorRef worker = workers.launch(place.restarts, place.lastExit);
        place.worker = worker;
        byWorker.put(worker, place);
    }

    void ended(ActorRef worker) {
        Place place = byWorker.remove(worker);
        if (place == null || !places.contains(place)) {
            return;
        }
        Supervision.PostMortem end = runtime.postMortem(worker);
        place.worker = null;
        place.lastExit = end.status();
        // One that stops itself as it starts, or crashes on its own first message, has failed to start too.
        if (end.started() && !workers.endedUnprompted(worker)) {
            place.failedStarts = 0;
            fill(place);
        } else {
            backOff(place);
        }
    }

    private void backOff(Place place) {
        Duration delay = RestartDelays.byDefault(place.failedStarts++);
        node.logger("io.actorboot.Supervisor")
                .warn("{} starts a worker again in {} ms, after {}", label, delay.toMillis(), place.lastExit);
        ctx.sendAfter(delay, ctx.self().withPriority(MessagePriority.HIGH), place);
    }

    void fill(Place place) {
        if (!places.contains(place)) {
            return;
        }
        place.restarts++;
        restarts++;
        try {
            launch(place);
        } catch (SpawnException e) {
            place.lastExit = ExitStatus.failure(requireNonNullElse(e.getCause(), e));
            backOff(place);
        }
    }

    @Override
    public int size() {
        return places.size();
    }

    @Override
    public int addWorkers(int count) {
        int before = size();
        if (count < 1 || count > PoolActor.MAX_SIZE - before) {
            throw new CallRejectedException(
                    label + " cannot add " + count + " workers to its " + before + ": a pool has at most 100,000");
        }
        try {
            if (!hire(count)) {
                throw new CallRejectedException(label + " is stopping");
            }
        } catch (SpawnException e) {
            List.copyOf(places).subList(before, size()).forEach(this::dismiss);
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
        // Places that have no worker go first.
        places.reversed().stream()
                .sorted(Comparator.comparing(place -> place.worker != null))
                .limit(count)
                .toList()
                .forEach(this::dismiss);
        workers.resize(size());
        return size();
    }

    private void dismiss(Place place) {
        places.remove(place);
        if (place.worker != null) {
            workers.retire(place.worker);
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
        entries.put(
                "running",
                String.valueOf(
                        places.stream().filter(place -> place.worker != null).count()));
        entries.put("workerClass", workerClass);
        entries.put(
                "workerCapacity",
                spec.workerMailboxCapacity() == 0 ? "unbounded" : String.valueOf(spec.workerMailboxCapacity()));
        entries.put("restarts", String.valueOf(restarts));
        entries.put("waiting", String.valueOf(workers.waiting()));
        entries.put("forwarded", String.valueOf(workers.forwarded()));
        entries.put("refused", String.valueOf(workers.refused()));
        return entries;
    }

    /** One place in the pool, which one worker after another fills. As a message, it says that its back-off is over. */
    static final class Place {

        private @Nullable ActorRef worker;
        private @Nullable ExitStatus lastExit;
        private int restarts;
        private int failedStarts;
    }
}
