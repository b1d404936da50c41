package io.actorboot.internal.scheduler;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Stripes;
import java.util.Collection;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks on as few threads as keep the carriers busy, and on one more for each task that blocks.
 *
 * <p>A task waits either in the shared queue or in the slot of the runner that woke it. The slot is what makes a chain
 * of messages fast: the woken task runs next on the same thread, and no other thread is woken. The spare is what makes
 * blocking harmless: it is a runner that is ready to go, and gets a carrier as soon as another one parks.
 *
 * <ol>
 *   <li>A submitted task is in exactly one place: the queue, one slot, or one runner's hands. A chain or pile of
 *       tasks counts as one.
 *   <li>There is at most one spare.
 *   <li>Whoever adds to the queue or to the watched list then makes sure that there is a spare. The spare gives up its
 *       role and then looks at both again. So while either holds anything, a spare is on its way.
 *   <li>A runner whose slot is full is on the watched list, or is about to put itself there.
 *   <li>A runner empties its slot before it rests or ends.
 * </ol>
 */
public sealed class Scheduler permits SequencedScheduler {

    /** How often a waiting virtual thread yields and looks again before it parks. */
    public static final int YIELDS = 4;

    final RunQueue queue;
    final StandbyRunner spare;
    final Ticker ticker = new Ticker();
    final Set<Runner> runners = ConcurrentHashMap.newKeySet();

    private final ThreadFactory threads;
    private final LongAdder toExecute = new LongAdder();
    private final LongAdder executed = new LongAdder();
    private final AdaptiveSpin virtualOutsiders = AdaptiveSpin.ofVirtualThread();
    private final AdaptiveSpin platformOutsiders = AdaptiveSpin.ofPlatformThread();

    /** Makes a scheduler, which has no runner until it has work. */
    public Scheduler(ThreadFactory threads) {
        this(threads, Stripes.forThisMachine());
    }

    Scheduler(ThreadFactory threads, int stripes) {
        this.threads = threads;
        this.queue = new RunQueue(stripes);
        this.spare = new StandbyRunner(this);
    }

    /** Starts the platform thread that ends slices, and returns it. It runs until {@link #stopTicking}. */
    public Thread startTicking(ThreadFactory platformThreads) {
        CarrierGuard guard = new CarrierGuard(this, threads, platformThreads);
        Thread thread = requireNonNull(platformThreads.newThread(() -> {
            ticker.run(guard::check);
            guard.takeBack();
        }));
        thread.start();
        return thread;
    }

    public void stopTicking() {
        ticker.close();
    }

    /** Has the task run next by the given runner if that is one of this scheduler's, and else by any. */
    public void submit(Task task, @Nullable Runner current) {
        if (current != null && current.scheduler == this) {
            current.runNext(task);
        } else {
            share(task);
        }
    }

    /** Decides whether this thread, which is the given runner's or no runner's, spins before it blocks. */
    public AdaptiveSpin spinFor(@Nullable Runner current) {
        if (current != null) {
            return current.patience;
        }
        return Thread.currentThread().isVirtual() ? virtualOutsiders : platformOutsiders;
    }

    /** Runs code outside every other task. */
    public void execute(Runnable code) {
        Task task = new Task() {
            @Override
            protected boolean run(Runner runner) {
                try {
                    code.run();
                } finally {
                    executed.increment();
                }
                return false;
            }
        };
        toExecute.increment();
        submit(task, Runner.current());
    }

    /** Whether any code given to {@link #execute} has not finished. */
    public boolean hasTasksOutsideProcesses() {
        return executed.sum() != toExecute.sum();
    }

    void share(@Nullable Task task) {
        if (task != null) {
            queue.offer(task);
            spare.alert(); // (3)
        }
    }

    Runner newRunner() {
        Runner runner = new Runner(this, threads);
        runners.add(runner);
        return runner;
    }

    void ended(Runner runner) {
        runners.remove(runner);
    }

    /** The runners that exist: busy, blocked or resting. */
    public Collection<Runner> runners() {
        return Collections.unmodifiableSet(runners);
    }

    /**
     * Visits the tasks that run or wait, and at most so many of the queue, which may be fed as fast as it is read. One
     * that moves meanwhile may be missed, or visited twice.
     */
    public void forEachTask(long limit, Consumer<Task> visitor) {
        queue.stream().limit(limit).forEach(task -> task.forEach(visitor));
        runners.forEach(runner -> runner.forEachTask(visitor));
    }

    public boolean ownsCurrentThread() {
        Runner runner = Runner.current();
        return runner != null && runner.scheduler == this;
    }

    /** From now on a runner ends as soon as it has nothing to do. A task that is submitted later still runs. */
    public void close() {
        spare.close();
    }
}
