package io.actorboot.internal.report;

import io.actorboot.ExitStatus;
import io.actorboot.internal.support.StripedCounter;
import io.actorboot.spi.inspect.ComponentStats;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The counters that the processes of one component share. */
public final class Counters implements ComponentStats {

    private final String name;
    private final StripedCounter messages = new StripedCounter();
    private final LongAdder restarts = new LongAdder();
    private final LongAdder spawned = new LongAdder();
    private final List<LongAdder> exits = Stream.generate(LongAdder::new)
            .limit(ExitStatus.Kind.values().length)
            .toList();
    private final List<Timings> timings = new CopyOnWriteArrayList<>();
    private volatile @Nullable LastFailure lastFailure;
    private volatile boolean sampled;

    // A race on these two fields only gives one sample more or less.
    private int sampledSlice = -1;
    private boolean stampDue;

    public Counters(String name) {
        this.name = name;
    }

    /** {@code stripe} is the stripe of the runner that has handled the messages. */
    public void addMessages(long count, int stripe) {
        messages.add(count, stripe);
    }

    public void addRestart() {
        restarts.increment();
    }

    public void addSpawn() {
        spawned.increment();
    }

    public void addExit(ExitStatus.Kind kind) {
        exits.get(kind.ordinal()).increment();
    }

    public void setLastFailure(LastFailure failure) {
        lastFailure = failure;
    }

    public boolean isSampled() {
        return sampled;
    }

    /**
     * Returns true once in each time slice, if anything takes samples. The next message that is sent then gets a time
     * stamp.
     */
    public boolean shouldSample(int slice) {
        if (!sampled || sampledSlice == slice) {
            return false;
        }
        sampledSlice = slice;
        stampDue = true;
        return true;
    }

    /**
     * Returns whether a message gets a time stamp. Every 256th message in a queue gets one too, because a burst would
     * otherwise be judged by its first message.
     */
    public boolean shouldTimestamp(int place) {
        if (!stampDue) {
            return (place & 255) == 255 && sampled;
        }
        stampDue = false;
        return true;
    }

    public void handled(long nanos) {
        timings.forEach(each -> each.handled(nanos));
    }

    public void waited(long nanos) {
        timings.forEach(each -> each.waited(nanos));
    }

    @Override
    public void sample(Timings more) {
        timings.add(more);
        stampDue = true;
        sampled = true;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public long messages() {
        return messages.sum();
    }

    @Override
    public long restarts() {
        return restarts.sum();
    }

    @Override
    public long spawned() {
        return spawned.sum();
    }

    @Override
    public long exits(ExitStatus.Kind kind) {
        return exits.get(kind.ordinal()).sum();
    }

    @Override
    public Optional<LastFailure> lastFailure() {
        return Optional.ofNullable(lastFailure);
    }
}
