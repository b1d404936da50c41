package io.actorboot.internal.scheduler;

import static java.util.Objects.requireNonNull;

import io.actorboot.spi.testing.Sequencer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A scheduler for tests, in which a {@link Sequencer} chooses the order of turns. Each turn gets a new runner and
 * handles one message.
 */
public final class SequencedScheduler extends Scheduler {
    private final Sequencer sequencer;
    private final ThreadFactory threads;
    private final Set<Task> waiting = ConcurrentHashMap.newKeySet();

    public SequencedScheduler(Sequencer sequencer, ThreadFactory threads) {
        super(threads);
        this.sequencer = sequencer;
        this.threads = threads;
    }

    @Override
    public void submit(Task task, @Nullable Runner current) {
        share(task);
    }

    @Override
    public void wake(Task task, @Nullable Runner current) {
        super.wake(task, null);
    }

    @Override
    void share(@Nullable Task chain) {
        if (chain != null) {
            chain.forEach(this::sequence);
        }
    }

    private void sequence(Task task) {
        if (task.blocksUntilItEnds()) {
            requireNonNull(threads.newThread(() -> takeTurn(task))).start();
        } else {
            waiting.add(task);
            sequencer.submit(task, () -> takeTurn(task));
        }
    }

    private boolean takeTurn(Task task) {
        waiting.remove(task);
        return runHere(task);
    }

    @Override
    public void forEachTask(long limit, Consumer<Task> visitor) {
        waiting.stream().limit(limit).forEach(visitor);
        super.forEachTask(limit, visitor);
    }
}
