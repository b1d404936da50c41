package io.actorboot.internal.pool;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.EnvelopeList;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.ChildSlot;
import io.actorboot.internal.process.ChildSupervision;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.ProcessMetrics;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Router;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.Turn;
import io.actorboot.internal.process.Wait;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Workers;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.topic.EventMessage;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.spi.ContractCall;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.PoolSpec;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Hands a pool's messages to its workers.
 *
 * <p>The workers share one queue, and each worker is given at most one piece of work at a time. So no message waits
 * behind a slow or dead worker while another worker is free. The pool's own process takes no part in this: a sender
 * adds its message to the queue and gives it to an idle worker, and a worker that has finished takes the next message.
 *
 * <p>A worker also gets messages of its own, such as those of its timers. It does not count as idle while it handles
 * them. If a worker ends before it has begun its work, the work returns to the front of the queue. This object's lock
 * guards the queue, the counts and the workers' slots.
 *
 * <ol>
 *   <li>The pool holds the work in its queue and the work that workers have. {@code held} counts both.
 *   <li>A worker is in {@code idle} if it has started, has no work, is in no handler, and has handled the messages that
 *       came during its last work, unless it was found paused or ending.
 *   <li>Whatever adds to the queue or to {@code idle}, or lifts a pause, calls {@link #handOut}.
 * </ol>
 */
public final class PoolRouter extends Router implements Workers {

    private final PoolSpec spec;
    private final SequencedSet<WorkerSlot> idle = new LinkedHashSet<>();
    private final Set<WorkerSlot> started = new LinkedHashSet<>();
    private EnvelopeList queue = new EnvelopeList();
    private volatile State state = State.NEW;
    private int size;
    private int capacity;
    private int held;
    private int deepest;
    private long forwarded;
    private long refused;

    public PoolRouter(LocalProcess owner, PoolSpec spec) {
        super(owner);
        this.spec = spec;
        this.size = spec.size();
        this.capacity = ComponentFactory.poolCapacity(spec.size(), spec.workerMailboxCapacity());
    }

    @Override
    public boolean routes(Lane lane, Envelope envelope) {
        if (envelope.message() instanceof PendingCall call) {
            return lane == Lane.MAIN && isWorkRequest(call.payload());
        }
        return envelope.message() instanceof EventMessage || (lane == Lane.MAIN && SystemMessage.isRoutable(envelope));
    }

    /** The calls of the {@link Pool} contract are for the pool itself. */
    private static boolean isWorkRequest(@Nullable Object request) {
        return request != null
                && !(request instanceof ContractCall call && call.method().getDeclaringClass() == Pool.class);
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope work, boolean forced, @Nullable Runner runner) {
        Counters counters = childCounters();
        Envelope envelope = counters == null ? work : ProcessMetrics.stampIfDue(owner.runtime, counters, work, held);
        boolean deep;
        synchronized (this) {
            if (state == State.ENDED) {
                return DeliveryResult.CLOSED;
            }
            int inherited = state == State.NEW ? owner.mailbox.size(Lane.MAIN) : 0;
            if (capacity > 0 && held + inherited >= capacity && !forced) {
                refused++;
                return DeliveryResult.FULL;
            }
            held++;
            queue.addLast(envelope);
            handOut(runner);
            if (queue.endsWith(envelope) && envelope.message() instanceof PendingCall call) {
                detectDeadlock(call);
            }
            deep = capacity == 0 && deepest == MessageDelivery.WARNING_DEPTH && queue.size() > deepest;
            deepest = Math.max(deepest, queue.size());
        }
        if (deep) {
            owner.runtime.log.warn(
                    "The queue of {} has passed {} messages: work comes faster than it is done. Add "
                            + "workers, or give them a mailbox capacity.",
                    owner,
                    MessageDelivery.WARNING_DEPTH);
        }
        return DeliveryResult.ACCEPTED;
    }

    /**
     * A queued call waits for any worker. That wait can be part of a cycle only if there is one worker, or if all
     * workers wait for the pool.
     */
    private void detectDeadlock(PendingCall call) {
        if (started.size() != size) {
            return;
        }
        if (size == 1) {
            call.waitFor(requireNonNull(started.iterator().next().worker).self);
        } else if (started.stream().allMatch(this::waitsForThePool)) {
            call.fail(Failure.deadlock("of the workers of " + owner + ", which all wait for their own pool"));
        }
    }

    private boolean waitsForThePool(WorkerSlot slot) {
        Wait wait = requireNonNull(slot.worker).waitingOn();
        Ref awaited = wait == null || !isWorkRequest(wait.request()) ? null : wait.awaited();
        return awaited != null && awaited.process() == owner;
    }

    private void handOut(@Nullable Runner runner) {
        while (state == State.OPEN && !queue.isEmpty() && !idle.isEmpty() && !owner.isPaused() && !owner.wasKilled()) {
            WorkerSlot slot = idle.removeFirst();
            LocalProcess worker = requireNonNull(slot.worker);
            if (!worker.isPaused() && !worker.isEnding()) { // (2)
                Envelope work = queue.removeFirst();
                slot.work = work;
                forwarded++;
                if (work.message() instanceof PendingCall call) {
                    call.waitFor(worker.self);
                }
                // The mailbox is open, because it is closed only under this lock.
                MessageDelivery.enqueue(worker, Lane.MAIN, work, true, runner);
            }
        }
        if (queue.isEmpty()) {
            deepest = 0;
        }
    }

    private synchronized void markAvailable(WorkerSlot slot, LocalProcess worker) {
        if (worker.phase() == LocalProcess.Phase.ALIVE && !slot.retired) {
            slot.worker = worker;
            started.add(slot);
            if (slot.work == null) {
                idle.add(slot);
            }
            handOut(null);
        }
    }

    /** The worker begins to handle a message of its own, such as a timer's message. */
    private synchronized void markBusy(WorkerSlot slot) {
        idle.remove(slot);
    }

    private synchronized void finishWork(WorkerSlot slot, Envelope work, boolean isFree) {
        if (slot.work == work) {
            slot.work = null;
            held--;
            if (isFree && !slot.retired) {
                idle.add(slot);
            }
            handOut(null);
        }
    }

    private synchronized void removeWorker(WorkerSlot slot, LocalProcess worker, Consumer<Envelope> lost) {
        Envelope work = slot.work;
        BiConsumer<Lane, Envelope> sink = (lane, envelope) -> {
            if (envelope == work && state != State.ENDED) {
                takeBack(envelope);
            } else {
                lost.accept(envelope);
            }
        };
        slot.work = null;
        markRetired(slot);
        held -= work == null ? 0 : 1;
        worker.mailbox.close(sink);
        handOut(null);
    }

    private void takeBack(Envelope work) {
        queue.addFirst(work.copy());
        held++;
        forwarded--;
        if (work.message() instanceof PendingCall call) {
            call.waitFor(owner.self);
        }
    }

    private void markRetired(WorkerSlot slot) {
        slot.retired = true;
        idle.remove(slot);
        started.remove(slot);
    }

    @Override
    public synchronized void onResumed() {
        handOut(null);
    }

    @Override
    public synchronized void end(BiConsumer<Lane, Envelope> sink) {
        state = State.ENDED;
        while (!queue.isEmpty()) {
            sink.accept(Lane.MAIN, queue.removeFirst());
        }
    }

    @Override
    public synchronized void open() {
        EnvelopeList all = new EnvelopeList();
        takeInherited().drainTo((lane, envelope) -> all.addLast(envelope.copy()));
        held += all.size();
        while (!queue.isEmpty()) {
            all.addLast(queue.removeFirst());
        }
        queue = all;
        state = State.OPEN;
        handOut(null);
    }

    @Override
    public ActorRef launch(int restarts, @Nullable ExitStatus restartedAfter) {
        return new ChildSupervision(owner)
                .launch(new WorkerSlot(), spec.worker(), spec.workerOptions(), restarts, restartedAfter);
    }

    @Override
    public synchronized void retire(ActorRef worker) {
        LocalProcess process = requireNonNull(Ref.of(worker).process());
        markRetired((WorkerSlot) requireNonNull(process.slot));
        process.stopWhenDone(Lane.MAIN, ExitStatus.SHUTDOWN, () -> true);
    }

    @Override
    public synchronized void resize(int workers) {
        size = workers;
        capacity = ComponentFactory.poolCapacity(workers, spec.workerMailboxCapacity());
    }

    @Override
    public synchronized void close() {
        if (state == State.OPEN && owner.runtime.isDrained() && !owner.wasKilled()) {
            distributeQueue();
        }
        state = state == State.ENDED ? state : State.CLOSED;
    }

    /**
     * Spreads the queue over the workers' mailboxes. This work was sent by processes as they stopped, and the workers'
     * own signal to stop will queue behind it.
     */
    private void distributeQueue() {
        while (!queue.isEmpty() && !started.isEmpty()) {
            for (WorkerSlot slot : started) {
                if (!queue.isEmpty()) {
                    MessageDelivery.enqueue(requireNonNull(slot.worker), Lane.MAIN, queue.removeFirst(), true, null);
                }
            }
        }
    }

    @Override
    public boolean endedWithoutInput(ActorRef worker) {
        LocalProcess process = requireNonNull(Ref.of(worker).process());
        return !process.wasKilled() && !((WorkerSlot) requireNonNull(process.slot)).hadOutsideMessage;
    }

    @Override
    public boolean waitsForAnyChild(Wait wait) {
        return state == State.OPEN && isWorkRequest(wait.request());
    }

    @Override
    public SpawnOptions childOptions() {
        return spec.workerOptions();
    }

    @Override
    public boolean hasWork() {
        return waiting() > 0;
    }

    @Override
    public synchronized Failure whyFull(SpawnOptions options, String setting) {
        return Failure.full(
                "the pool is full (" + capacity + " messages). Add workers, raise " + setting + " or send less.");
    }

    @Override
    public synchronized int waiting() {
        return queue.size();
    }

    @Override
    public synchronized int size() {
        return size;
    }

    @Override
    public synchronized long forwarded() {
        return forwarded;
    }

    @Override
    public synchronized long refused() {
        return refused;
    }

    /** One worker's place in its pool. The pool's lock guards it. */
    private final class WorkerSlot extends ChildSlot {

        /** Set once the worker has started. */
        private @Nullable LocalProcess worker;

        /** The work that the worker has been given and has not finished. */
        private volatile @Nullable Envelope work;

        private boolean retired;

        /** Whether the worker has had a message from anyone but itself. Only the worker writes it. */
        private boolean hadOutsideMessage;

        /**
         * How many messages the worker must handle before it gets more work: those that were in its mailbox when it
         * finished its last work. Later messages do not count, or a worker that keeps sending to itself would get no
         * work. Only the worker uses this field.
         */
        private int ownMessagesAhead;

        @Override
        public Router router() {
            return PoolRouter.this;
        }

        @Override
        public @Nullable String ownerName() {
            return owner.name();
        }

        @Override
        public @Nullable String label() {
            String name = ownerName();
            return name == null ? null : "a worker of '" + name + "'";
        }

        @Override
        public void onAvailable(LocalProcess process) {
            markAvailable(this, process);
        }

        @Override
        public void handle(LocalProcess process, Turn turn, Envelope envelope) {
            hadOutsideMessage |= envelope.sender() != process.self;
            if (envelope == work) {
                Dispatch.handle(process, turn, envelope);
                ownMessagesAhead = process.mailbox.size();
                finishWork(this, envelope, ownMessagesAhead == 0);
            } else {
                markBusy(this);
                Dispatch.handle(process, turn, envelope);
                ownMessagesAhead = Math.max(0, ownMessagesAhead - 1);
                if (ownMessagesAhead == 0) {
                    markAvailable(this, process);
                }
            }
        }

        @Override
        public void removeProcess(LocalProcess process, boolean abandoned, Consumer<Envelope> lost) {
            removeWorker(this, process, lost);
        }
    }
}
