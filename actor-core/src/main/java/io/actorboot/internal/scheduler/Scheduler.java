package io.actorboot.internal.scheduler;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.internal.support.StripedCounter;
import io.actorboot.internal.support.Stripes;
import io.actorboot.internal.timer.WorkerPool;
import java.util.Collection;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks on virtual threads, which are called runners. It uses as few runners as keep the JVM's carrier threads
 * busy, plus one runner for each task that is blocked.
 *
 * <p>A task that is ready to run waits in one of two places. A task that is submitted from outside goes to the shared
 * queue, from which any runner may take it. A task that is submitted by a running task goes to the slot of that task's
 * runner, and runs next on the same thread. The slot makes a chain of messages fast, because no other thread has to be
 * woken and the message is still in the core's cache.
 *
 * <p>A task may block, and its runner then blocks with it. To keep the other tasks moving, one more runner is on
 * standby whenever work is waiting. The JVM gives the standby runner a carrier as soon as a carrier is free. When the
 * standby runner finds a task, it appoints a successor and becomes an ordinary runner. The number of runners therefore
 * grows only while carriers are available to run them. The standby runner also keeps a watched list of the runners
 * whose slots may be full, and takes the task from the slot of a runner that has stalled. {@link Runner} and {@link
 * StandbyRunner} describe the two roles.
 *
 * <p>These invariants make sure that no task is lost or left waiting:
 *
 * <ol>
 *   <li>A submitted task is in exactly one place: in the queue, in one slot, or running on one runner. A chain or a
 *       batch of tasks counts as one task. An idle task that has work is a candidate in at least one {@link
 *       RunnerSlot}.
 *   <li>There is at most one standby runner.
 *   <li>A thread that adds to the queue or to the watched list then makes sure that there is a standby runner. The
 *       standby runner gives up its role first, and then checks the queue and the list again. So while either holds
 *       anything, a standby runner exists or is being appointed.
 *   <li>A runner whose slot is full is on the watched list, or is about to add itself to the list.
 *   <li>A runner empties its slot before it becomes idle or ends.
 * </ol>
 *
 * <p>Submitting a task does not fail. If memory has run out, the submitter waits until the task is in its place. If no
 * standby runner can be started, or the standby runner fails, the ticker restores invariant 3 within 100 ms.
 */
public sealed class Scheduler permits SequencedScheduler {

    /** How many times a waiting virtual thread yields and checks again before it parks. */
    public static final int YIELDS = 4;

    /** How long code that a timer has handed on waits for a runner. */
    private static final long OVERFLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    final RunQueue queue;
    final StandbyRunner standby;
    final Ticker ticker = new Ticker();
    final StripedCounter.Owners stripeOwners = new StripedCounter.Owners();
    final Set<Runner> runners = ConcurrentHashMap.newKeySet();

    private final ThreadFactory threads;
    private final LongAdder executeCalls = new LongAdder();
    private final LongAdder executed = new LongAdder();
    private final AdaptiveSpin virtualThreadSpin = AdaptiveSpin.ofVirtualThread();
    private final AdaptiveSpin platformThreadSpin = AdaptiveSpin.ofPlatformThread();
    private volatile @Nullable Throwable fault;

    /** Makes a scheduler, which has no runner until it has work. */
    public Scheduler(ThreadFactory threads) {
        this(threads, Stripes.forThisMachine());
    }

    Scheduler(ThreadFactory threads, int stripes) {
        this.threads = threads;
        this.queue = new RunQueue(stripes, ticker::tick);
        this.standby = new StandbyRunner(this);
    }

    /**
     * Starts the platform thread that ends slices, and returns it. It runs until {@link #stopTicking}.
     *
     * @param check runs on that thread ten times a second, and must not log or block
     */
    public Thread startTicking(ThreadFactory platformThreads, Runnable check) {
        CarrierGuard guard = new CarrierGuard(this, threads, platformThreads);
        Thread thread = requireNonNull(platformThreads.newThread(() -> {
            ticker.run(standby::appointIfNeeded, guard::check, check);
            guard.removeExtraCarriers();
        }));
        thread.start();
        return thread;
    }

    /** Records an error that has left a process neither running nor released. Nothing can repair that. */
    public void reportFault(Throwable error) {
        fault = error;
    }

    @Nullable
    Throwable fault() {
        return fault;
    }

    public void stopTicking() {
        ticker.close();
    }

    /**
     * Puts the task in the slot of the current runner if that runner belongs to this scheduler, and in the shared queue
     * otherwise.
     */
    public void submit(Task task, @Nullable Runner current) {
        if (current != null && current.scheduler == this) {
            current.runNext(task);
        } else {
            share(task);
        }
    }

    /** Submits a task that has been given work, unless the task is submitted already. */
    public void wake(Task task, @Nullable Runner current) {
        if (current != null && current.scheduler == this) {
            current.wakeNext(task);
        } else if (task.claim()) {
            share(task);
        }
    }

    /**
     * Returns the spin that the calling thread should try before it blocks. {@code current} is the thread's runner, if
     * it has one.
     */
    public AdaptiveSpin spinFor(@Nullable Runner current) {
        if (current != null) {
            return current.spin;
        }
        return Thread.currentThread().isVirtual() ? virtualThreadSpin : platformThreadSpin;
    }

    /**
     * Runs the code as a task of its own, outside any process. Code that a timer hands on, such as the completion of a
     * call that has timed out, must not wait for busy runners. If no runner has begun it after 10 ms, a platform thread
     * runs it in a runner's place.
     */
    public void execute(Runnable code) {
        Runner current = Runner.current();
        WorkerPool timers = current == null ? WorkerPool.current() : null;
        Execution task = new Execution(code);
        if (timers != null) {
            Task substitute = new Execution(code);
            task.overflow = timers.scheduleOverflow(OVERFLOW_NANOS, () -> runHere(substitute));
        }
        executeCalls.increment();
        submit(task, current);
    }

    /** Runs one turn on this thread, which acts as a runner meanwhile. Returns false if the thread must end. */
    boolean runHere(Task task) {
        Runner runner = new Runner(this, Thread.currentThread());
        runners.add(runner);
        return runner.runOnce(task);
    }

    /** Whether any code given to {@link #execute} has not finished. */
    public boolean hasTasksOutsideProcesses() {
        return executed.sum() != executeCalls.sum();
    }

    void share(@Nullable Task task) {
        if (task != null) {
            queue.offer(task);
            standby.signalWork(); // (3)
        }
    }

    Runner newRunner() {
        return new Runner(this, threads);
    }

    /** Forgets a runner whose thread will never run again. */
    void discard(Runner runner) {
        standby.dismiss(runner);
        ended(runner);
        if (runner.task() instanceof Execution) {
            executed.increment();
        }
    }

    void ended(Runner runner) {
        runners.remove(runner);
        runner.releaseStripe();
    }

    /** All runners: busy, blocked and idle. */
    public Collection<Runner> runners() {
        return Collections.unmodifiableSet(runners);
    }

    /**
     * Visits the tasks that are running or waiting. At most {@code limit} entries of the shared queue are visited,
     * because the queue may be filled as fast as it is read. A task that moves during the visit may be missed or
     * visited twice.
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
        standby.close();
    }

    /** Code that was given to {@link #execute}. */
    private final class Execution extends Task {

        private final Runnable code;

        /** The timer that runs the code if no runner has cancelled it first. */
        private @Nullable Cancellable overflow;

        Execution(Runnable code) {
            this.code = code;
        }

        @Override
        protected boolean run(Runner runner) {
            if (overflow == null || overflow.cancel()) {
                try {
                    code.run();
                } finally {
                    executed.increment();
                }
            }
            return false;
        }
    }
}
