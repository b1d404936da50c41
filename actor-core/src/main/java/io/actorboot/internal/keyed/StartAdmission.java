package io.actorboot.internal.keyed;

import static java.util.Objects.requireNonNull;

import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Wait;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.spi.CallFailure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Limits how many starts of a keyed actor run at once, so that a burst of new keys is served at the pace of whatever
 * their starts load from.
 *
 * <p>A key gets its process with its first message, and that process can be watched and sent to at once. The process
 * asks for admission in its first turn. If the limit is reached, the turn ends without running anything, and the
 * process waits here without a thread. Its mailbox stays marked as scheduled, so only this class submits it again. Its
 * start time-out begins when it runs.
 *
 * <p>Keys that a caller waits for take turns with keys that only have one-way messages, so a call does not wait for a
 * whole burst. A start may itself call a key that has not started. If this node sees that chain of calls, the called
 * key is admitted at once. Otherwise, while no start finishes, each start that is blocked in a call lends its place to
 * a key that some process is calling. A start keeps its place for a second if it only waits for a running handler.
 *
 * <p>This object's lock guards the tickets. It may be taken under a slot's lock, and no slot's lock is taken under it.
 * Each step allocates before it changes a ticket's state, so it can be repeated after an {@code OutOfMemoryError}.
 */
final class StartAdmission {
    /** A running start has a thread, whose stack is deep if it waits for a database. */
    private static final int MAX_RUNNING = perHeap(24 << 10);

    static final int MAX_WAITING = perHeap(2 << 10);

    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final int TICKS_OF_LONG_STALL = 50;

    private final NodeRuntime runtime;
    private final int fixedLimit;
    private final StartLimit adaptiveLimit;

    /** In no order and without gaps. Each ticket knows its index. */
    private final List<Ticket> admitted = new ArrayList<>();

    /**
     * A queue for each urgency below {@code AT_ONCE}. A ticket that has left its queue is skipped there. The queues are
     * linked, because an {@code ArrayDeque} loses its elements if it runs out of memory while it grows.
     */
    private final List<Queue<Ticket>> queues =
            Stream.<Queue<Ticket>>generate(ConcurrentLinkedQueue::new).limit(3).toList();

    /** Counts the processes that were made while others were waiting, until they are admitted. */
    private final AtomicInteger queuedUp = new AtomicInteger();

    private volatile int waiting;
    private int notYetRunning;
    private int nextQueue;
    private int stalledTicks;
    private boolean ticking;
    private boolean progressed;
    private boolean closed;

    /** If {@code fixedLimit} is 0, the limit adapts. */
    StartAdmission(NodeRuntime runtime, int fixedLimit, long timeoutNanos) {
        this.runtime = runtime;
        this.fixedLimit = fixedLimit;
        this.adaptiveLimit = new StartLimit(MAX_RUNNING, timeoutNanos, runtime.time.nanoTime());
    }

    private static int perHeap(int bytesEach) {
        return Math.clamp(Runtime.getRuntime().maxMemory() / bytesEach, 1, Integer.MAX_VALUE);
    }

    synchronized int limit() {
        return fixedLimit > 0 ? fixedLimit : Math.min(adaptiveLimit.get(), startsThatFitInHeap());
    }

    /** In a full heap, collections stall the starts. More starts would only fill the rest of it with their stacks. */
    private int startsThatFitInHeap() {
        return Math.max(StartLimit.INITIAL, (int) (MAX_RUNNING * (1 - runtime.heap.live() / KeyRouter.FULL_HEAP)));
    }

    int waiting() {
        return waiting;
    }

    /** Returns whether so many keys wait that no further key should get a process. */
    boolean isFull() {
        return waiting > 0 && queuedUp.get() >= MAX_WAITING;
    }

    /** Returns the ticket of a new process, which must be {@linkplain Ticket#end ended}. */
    Ticket newTicket(LocalProcess process, Urgency urgency, @Nullable PendingCall call) {
        return new Ticket(process, urgency, call);
    }

    /** Ends the processes that wait, and from now on each process that would have to wait. */
    synchronized void close() {
        closed = true;
        queues.forEach(queue -> List.copyOf(queue).forEach(ticket -> ticket.cancel(ExitStatus.SHUTDOWN)));
    }

    private void admitWhileRoom() {
        while (waiting > 0 && admitted.size() < limit()) {
            nextQueue = (nextQueue + 1) % queues.size();
            admitNext(Urgency.ALL.get(nextQueue));
        }
    }

    /** Returns false if no ticket of that urgency waits. */
    private boolean admitNext(Urgency urgency) {
        Queue<Ticket> queue = queues.get(urgency.ordinal());
        for (Ticket ticket = queue.peek(); ticket != null; ticket = queue.peek()) {
            boolean waitsHere = ticket.state == State.WAITING && ticket.urgency == urgency;
            if (waitsHere && (ticket.call == null || ticket.call.isAwaited())) {
                ticket.admitFromQueue();
                return true;
            }
            if (waitsHere) {
                ticket.enqueue(Urgency.MESSAGE);
                ticket.call = null;
            }
            queue.remove();
        }
        return false;
    }

    private void scheduleTick() {
        runtime.time.schedule(TICK_NANOS, this::tick);
        ticking = true;
        progressed = false;
    }

    private synchronized void tick() {
        stalledTicks = progressed ? 0 : stalledTicks + 1;
        if (!progressed && notYetRunning == 0 && waiting > 0) {
            adaptiveLimit.growIfStalled(runtime.time.nanoTime());
            lendPlacesOfBlockedStarts();
        }
        admitWhileRoom();
        ticking = false;
        if (waiting > 0) {
            scheduleTick();
        }
    }

    private void lendPlacesOfBlockedStarts() {
        if (!queues.get(Urgency.CALL_OF_PROCESS.ordinal()).isEmpty()) {
            long busy = admitted.stream()
                    .filter(ticket -> !mayNeedWaitingKey(ticket.process.waitingOn()))
                    .count();
            while (busy < limit() && admitNext(Urgency.CALL_OF_PROCESS)) {
                busy++;
            }
        }
    }

    /** A handler that is running may still be waiting for a key in a way that the node does not see. */
    private boolean mayNeedWaitingKey(@Nullable Wait wait) {
        return wait != null && (stalledTicks >= TICKS_OF_LONG_STALL || !wait.leadsToRunningHandler());
    }

    private Failure whyNotStarted(long nanos) {
        return Failure.of(
                CallFailure.TIMEOUT,
                "its key has not started within " + Formatting.of(Duration.ofNanos(nanos)) + ", and it has not run. "
                        + waiting + " keys are waiting for other starts to finish.");
    }

    /** Who waits for a start. */
    enum Urgency {
        MESSAGE,
        CALL,
        CALL_OF_PROCESS,

        /** Another start waits for this start. */
        AT_ONCE;

        static final List<Urgency> ALL = List.of(values());

        static Urgency of(Envelope envelope) {
            if (!(envelope.message() instanceof PendingCall)) {
                return MESSAGE;
            }
            if (envelope.sender() == null) {
                return CALL;
            }
            return PendingCall.isCausedBy(
                            envelope,
                            caller -> caller.phase() == LocalProcess.Phase.STARTING && caller.slot instanceof KeySlot)
                    ? AT_ONCE
                    : CALL_OF_PROCESS;
        }
    }

    private enum State {
        NEW,
        WAITING,
        ADMITTED,
        RUNNING,
        ENDED
    }

    /** The place of one process in the admission. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // the admission's lock is held
    final class Ticket {
        private final LocalProcess process;
        private Urgency urgency;
        private State state = State.NEW;
        private int index;
        private boolean isQueuedUp = waiting > 0;
        private StartLimit.@Nullable Sample sample;

        /** The latest call that waits for this start. */
        private @Nullable PendingCall call;

        private Ticket(LocalProcess process, Urgency urgency, @Nullable PendingCall call) {
            this.call = call;
            this.process = process;
            this.urgency = urgency;
            if (isQueuedUp) {
                queuedUp.incrementAndGet();
            }
        }

        /** Is called in the process's turn. Returns false if the turn must end, because the process has to wait. */
        boolean tryBegin() {
            synchronized (StartAdmission.this) {
                boolean hasRoom = waiting == 0 && admitted.size() < limit();
                if (state == State.NEW && !hasRoom && urgency != Urgency.AT_ONCE) {
                    return !beginWaiting();
                }
                long now = runtime.time.nanoTime();
                if (state == State.NEW) {
                    if (hasRoom && admitted.size() < StartLimit.MIN) {
                        adaptiveLimit.reset(now);
                    }
                    admit();
                }
                if (state == State.ADMITTED) {
                    sample = adaptiveLimit.began(now, admitted.size());
                    notYetRunning--;
                    state = State.RUNNING;
                }
                return true;
            }
        }

        private boolean beginWaiting() {
            if (closed) {
                process.end(ExitStatus.SHUTDOWN);
            }
            // A kill sets the phase and then calls cancel(), so a process that is ending is never left waiting.
            if (process.isEnding()) {
                return false;
            }
            enqueue(urgency);
            explainTimeout();
            if (!ticking) {
                scheduleTick();
            }
            state = State.WAITING;
            waiting++;
            return true;
        }

        private void enqueue(Urgency in) {
            queues.get(in.ordinal()).add(this);
            urgency = in;
        }

        private void explainTimeout() {
            if (call != null) {
                call.explainTimeoutWith(
                        nanos -> sample == null ? whyNotStarted(nanos) : runtime.callsInTransactions.timeOut(nanos));
            }
        }

        /** Records that a call for the process is on its way. */
        void calledBy(PendingCall latest, Urgency ofCall) {
            synchronized (StartAdmission.this) {
                call = latest;
                if (state == State.WAITING) {
                    explainTimeout();
                }
                if (ofCall.compareTo(urgency) <= 0) {
                    return;
                }
                if (state != State.WAITING) {
                    urgency = ofCall;
                } else if (ofCall == Urgency.AT_ONCE) {
                    admitFromQueue();
                } else {
                    enqueue(ofCall);
                }
            }
        }

        boolean isCalledByProcess() {
            synchronized (StartAdmission.this) {
                return urgency.compareTo(Urgency.CALL_OF_PROCESS) >= 0;
            }
        }

        private void admit() {
            index = admitted.size();
            admitted.add(this);
            state = State.ADMITTED;
            notYetRunning++;
            leaveCount();
        }

        private void leaveCount() {
            if (isQueuedUp) {
                isQueuedUp = false;
                queuedUp.decrementAndGet();
            }
        }

        private void admitFromQueue() {
            admit();
            stopWaiting();
        }

        private void stopWaiting() {
            waiting--;
            runtime.scheduler.submit(process, null);
            for (int i = 0; waiting == 0 && i < queues.size(); i++) {
                queues.get(i).clear();
            }
        }

        /** Ends the process without starting it, if it is waiting. */
        void cancel(ExitStatus status) {
            synchronized (StartAdmission.this) {
                if (state == State.WAITING) {
                    process.end(status);
                    state = State.ENDED;
                    stopWaiting();
                }
            }
        }

        boolean hasBegunToRun() {
            synchronized (StartAdmission.this) {
                return sample != null;
            }
        }

        /** Gives the place to the next start. */
        void end() {
            synchronized (StartAdmission.this) {
                leaveCount();
                if (state == State.ADMITTED || state == State.RUNNING) {
                    admitted.getLast().index = index;
                    admitted.set(index, admitted.getLast());
                    admitted.removeLast();
                }
                if (state == State.ADMITTED) {
                    notYetRunning--;
                } else if (state == State.RUNNING) {
                    progressed = true;
                    adaptiveLimit.ended(requireNonNull(sample), runtime.time.nanoTime(), waiting > 0);
                }
                state = State.ENDED;
                try {
                    admitWhileRoom();
                } catch (OutOfMemoryError e) {
                    // The release of a process must go on, and the next tick admits the others.
                    OutOfMemory.record(e);
                }
            }
        }
    }
}
