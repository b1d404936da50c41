package io.actorboot.durable.internal.relay;

import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.Poll;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.durable.internal.store.StoreSession;
import io.actorboot.durable.internal.store.Write;
import io.actorboot.spi.Hosting;
import io.actorboot.spi.LogLimit;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Polls the store for the messages that this node must deliver. Safe on any thread.
 *
 * <p>A stored message is delivered by the node that runs its target, so it never crosses the network and needs no
 * claim. For a key or a singleton, that is the node that owns the shard. For any other name in a cluster, it is the
 * winner of an election.
 *
 * <p>A poll never goes on from where the last one ended, because ids are not committed in order. It reads the oldest
 * rows each time, and leaves out those that are in memory. One poll runs at a time. A commit of this node starts a poll
 * at once. The commits of other nodes are found by ticks, which come often while they find something.
 */
public final class Relay {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final long SHORTEST_TICK = 10;
    private static final long LONGEST_TICK = 400;
    private static final long DISCOVERY_INTERVAL = 1_000;
    private static final int NAMES_AT_THE_START = 1_000;
    private static final int NAMES_PER_DISCOVERY = 4;

    /** A poll that takes longer has passed over many rows that must wait, and the next would do the same. */
    private static final long SLOW_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final long UNHOSTED_WARNING_AFTER = TimeUnit.MINUTES.toMillis(1);

    final ActorNode node;
    final StoreClient client;
    final RetryPolicy retries;
    final Receivers receivers;
    private final NodeSpi spi;
    private final Candidacies candidacies;
    private final LogLimit warnings;

    /** The components that can have reminders. They are polled at each tick. */
    private final Set<String> withReminders;

    // Guarded by this.
    private final Map<String, List<TargetQueue>> targets = new HashMap<>();
    private final Set<String> woken = new HashSet<>();
    private boolean isRunning;
    private boolean isPolling;
    private boolean isTickDue;
    private @Nullable Cancellable timer;
    private long timerAt;

    // Only the running poll uses these fields.
    private final Map<String, Long> unhostedSince = new HashMap<>();
    private long tickInterval = SHORTEST_TICK;
    private String lastDiscovered = "";
    private int namesToDiscover = NAMES_AT_THE_START;
    private long nextDiscovery;
    private long nextDecay;

    public Relay(
            ActorNode node,
            StoreClient client,
            RetryPolicy retries,
            Receivers receivers,
            Set<String> withReminders,
            String namespace) {
        this.node = node;
        this.spi = NodeSpi.of(node);
        this.client = client;
        this.retries = retries;
        this.receivers = receivers;
        this.withReminders = withReminders;
        this.candidacies = new Candidacies(node, namespace, this::wake);
        this.warnings = new LogLimit(spi.time(), 5);
        client.onCommit(this::afterCommit);
    }

    private long now() {
        return spi.time().now().toEpochMilli();
    }

    public void start() {
        synchronized (this) {
            isRunning = true;
            withReminders.forEach(this::queuesOf);
        }
        tick();
    }

    /**
     * Withdraws the messages that have not reached a handler. Their rows stay for the next start, or for another node.
     */
    public void stop() {
        List<TargetQueue> queues;
        synchronized (this) {
            isRunning = false;
            queues = targets.values().stream().flatMap(List::stream).toList();
            targets.clear();
            cancelTimer();
        }
        queues.forEach(TargetQueue::close);
        candidacies.withdrawAll();
    }

    public synchronized boolean isRunning() {
        return isRunning;
    }

    private List<TargetQueue> queuesOf(String name) {
        return targets.computeIfAbsent(
                name,
                any -> withReminders.contains(name)
                        ? List.of(new TargetQueue(this, name, false, now()), new TargetQueue(this, name, true, now()))
                        : List.of(new TargetQueue(this, name, false, now())));
    }

    private void afterCommit(Write write) {
        for (Change change : write.changes()) {
            switch (change) {
                case Change.Send(MessageRow message) -> wake(message.target().name());
                case Change.SetReminder(MessageRow message) -> tickAt(message.dueAt());
                case Change.Postpone postponed -> tickAt(postponed.until());
                default -> {}
            }
        }
    }

    /** Polls for the name's messages soon. */
    public void wake(String name) {
        synchronized (this) {
            if (!isRunning || !woken.add(name)) {
                return;
            }
        }
        startPoll();
    }

    /** Writes what has become of a message. If that fails, the row stays as it is, and is read again after a pause. */
    void record(List<Change> changes, Runnable done) {
        client.submit(new Write(null, changes), outcome -> {
            if (outcome.kind() == Outcome.Kind.COMMITTED || outcome.kind() == Outcome.Kind.CONFLICT) {
                done.run();
            } else {
                warn(outcome.toException("What has become of a stored message"));
                spi.time().schedule(TimeUnit.MILLISECONDS.toNanos(LONGEST_TICK), done);
            }
        });
    }

    private synchronized void tickAt(long time) {
        if (isRunning && (timer == null || time < timerAt)) {
            cancelTimer();
            timerAt = time;
            long delay = Math.clamp(time - now(), 0, TimeUnit.DAYS.toMillis(365));
            timer = spi.time().schedule(TimeUnit.MILLISECONDS.toNanos(delay), this::tick);
        }
    }

    private void cancelTimer() {
        if (timer != null) {
            timer.cancel();
            timer = null;
        }
    }

    private void tick() {
        synchronized (this) {
            cancelTimer();
            isTickDue = true;
        }
        startPoll();
    }

    private void startPoll() {
        synchronized (this) {
            if (isPolling || !isRunning || (!isTickDue && woken.isEmpty())) {
                return;
            }
            isPolling = true;
        }
        client.execute(this::pollAndPace, failure -> {
            warn(failure);
            synchronized (this) {
                woken.clear();
                isTickDue = false;
            }
            tickInterval = LONGEST_TICK;
            endPoll(false);
        });
    }

    private void pollAndPace(StoreSession session) {
        long start = spi.time().nanoTime();
        int rows = poll(session);
        long took = spi.time().nanoTime() - start;
        if (took > SLOW_POLL_NANOS && rows < TargetQueue.MAX_ROWS_PER_POLL / 2) {
            spi.time().schedule(Math.min(took, TimeUnit.MILLISECONDS.toNanos(LONGEST_TICK)), () -> endPoll(rows > 0));
        } else {
            endPoll(rows > 0);
        }
    }

    private void warn(Throwable failure) {
        if (!client.store.isOutage(failure)
                && warnings.admitsOnce(failure.getClass().getName())) {
            LOG.error("Stored messages cannot be delivered at the moment", failure);
        }
    }

    private void endPoll(boolean foundRows) {
        tickInterval = foundRows ? SHORTEST_TICK : Math.min(2 * tickInterval, LONGEST_TICK);
        if (client.store.isPrivate()) {
            client.store.nextDue(now()).ifPresent(this::tickAt);
        } else {
            tickAt(now() + tickInterval);
        }
        synchronized (this) {
            isPolling = false;
        }
        startPoll();
    }

    /** Returns how many rows the poll has found. */
    private int poll(StoreSession session) {
        long now = now();
        boolean isTick;
        synchronized (this) {
            isTick = isTickDue;
            isTickDue = false;
        }
        // The clock may have been set back.
        if (isTick && (client.store.isPrivate() || now >= nextDiscovery || nextDiscovery - now > DISCOVERY_INTERVAL)) {
            nextDiscovery = now + DISCOVERY_INTERVAL;
            discover(session, now);
        }
        boolean decays = isTick && Math.abs(now - nextDecay) >= LONGEST_TICK;
        nextDecay = decays ? now : nextDecay;
        List<Request> requests = new ArrayList<>();
        takeTargets(isTick).forEach((name, queues) -> {
            if (decays) {
                queues.forEach(queue -> queue.tick(now));
            }
            requests.addAll(requestsFor(name, queues));
        });
        List<List<MessageRow>> answers = session.poll(
                requests.stream().flatMap(request -> request.polls().stream()).toList(), now);
        int from = 0;
        for (Request request : requests) {
            int to = from + request.polls().size();
            request.queue().accept(request.polls(), answers.subList(from, to), request.hosting(), session);
            from = to;
        }
        return answers.stream().mapToInt(List::size).sum();
    }

    private synchronized Map<String, List<TargetQueue>> takeTargets(boolean all) {
        Map<String, List<TargetQueue>> chosen = new TreeMap<>(all ? targets : Map.of());
        if (isRunning) {
            woken.forEach(name -> chosen.put(name, queuesOf(name)));
        }
        woken.clear();
        return chosen;
    }

    /**
     * Finds the names that have outbox messages, a few each time. Only those names are polled besides the components.
     */
    private void discover(StoreSession session, long now) {
        List<String> names = session.outboxTargets(lastDiscovered, namesToDiscover);
        lastDiscovered = names.size() < namesToDiscover ? "" : names.getLast();
        namesToDiscover = client.store.isPrivate() ? NAMES_AT_THE_START : NAMES_PER_DISCOVERY;
        Map<String, List<TargetQueue>> known;
        synchronized (this) {
            known = Map.copyOf(targets);
            woken.addAll(names);
        }
        known.forEach((name, queues) -> {
            if (!withReminders.contains(name)
                    && spi.hostingOf(name).kind() == Hosting.Kind.NOTHING
                    && queues.getFirst().isEmpty()) {
                synchronized (this) {
                    targets.remove(name);
                }
                candidacies.withdraw(name);
            }
        });
        names.forEach(name -> warnIfUnhosted(name, now));
    }

    /** In a cluster, another node may have the name. */
    private void warnIfUnhosted(String name, long now) {
        if (ClusterSpi.of(node).isShared() || spi.hostingOf(name).kind() != Hosting.Kind.NOTHING) {
            unhostedSince.remove(name);
        } else if (unhostedSince.size() < NAMES_AT_THE_START
                && now - unhostedSince.computeIfAbsent(name, any -> now) > UNHOSTED_WARNING_AFTER) {
            LOG.warn("Stored messages wait for '{}', but no process has that name", name);
            unhostedSince.put(name, now + TimeUnit.HOURS.toMillis(1));
        }
    }

    private List<Request> requestsFor(String name, List<TargetQueue> queues) {
        Hosting hosting = spi.hostingOf(name);
        if (hosting.kind() == Hosting.Kind.NOTHING) {
            candidacies.withdraw(name);
            return List.of();
        }
        List<Long> tokens = hosting.fencingTokens();
        BitSet served = new BitSet();
        IntStream.range(0, tokens.size())
                .filter(shard -> tokens.get(shard) != Hosting.NOT_HERE)
                .forEach(served::set);
        if (tokens.isEmpty() ? ClusterSpi.of(node).isShared() && !candidacies.leads(name) : served.isEmpty()) {
            return List.of();
        }
        BitSet shards = served.cardinality() == tokens.size() ? null : served;
        return queues.stream()
                .map(queue -> new Request(queue, hosting, queue.polls(hosting, shards)))
                .toList();
    }

    private record Request(TargetQueue queue, Hosting hosting, List<Poll> polls) {}
}
