package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.SendPacer;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.support.Attachments;
import io.actorboot.internal.support.SmallMap;
import io.actorboot.internal.watch.Watchers;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a process that most processes never need. It is made on first use, which keeps an idle process small.
 * Features outside the kernel keep their state in its attachments. Each map has its own lock.
 */
final class LazyProcessState extends Attachments {

    /** Stands for the state of a process that has none yet. It is only ever read. */
    static final LazyProcessState EMPTY = new LazyProcessState();

    final SmallMap<Address, NameBinding<LocalProcess>> aliases = new SmallMap<>();

    /** The names that a supervisor has reserved for its children. */
    final SmallMap<Address, NameBinding<LocalProcess>> reservations = new SmallMap<>();

    /** The links and monitors that the process has made. */
    final SmallMap<ProcessWatch.Key, ProcessWatch> watching = new SmallMap<>();

    final SmallMap<ProcessTimer, ProcessTimer> timers = new SmallMap<>();

    /** The calls whose replies the process has deferred. They fail if it ends first. */
    final SmallMap<PendingCall, PendingCall> owedCalls = new SmallMap<>();

    final SmallMap<Object, Runnable> releaseActions = new SmallMap<>();

    volatile @Nullable NameBinding<LocalProcess> name;
    volatile int restarts;

    // The counts of messages that the small counters of the process do not include.
    volatile long handled;
    volatile long sent;
    volatile @Nullable ExitStatus restartedAfter;
    volatile boolean endedInHandler;
    volatile boolean crashedOnCall;

    /** Whether each send that may leave the node waits for the answer of the target's mailbox. */
    volatile boolean confirmsSends;

    /** It is set if the process writes its messages to a client. */
    volatile @Nullable SendPacer pacer;

    volatile @Nullable StopRequest waitingStop;

    /** The fields that the process has added to its log lines. */
    volatile Map<String, String> logFields = Map.of();

    /** The parent, if that is not a process of this node. */
    volatile @Nullable ActorRef externalParent;

    /** Set before any other thread sees the process. */
    @Nullable
    Router router;

    // Guarded by the lock of the process.
    @Nullable
    CompletableFuture<LocalProcess> threadReturned;

    @Nullable
    Watchers watchers;

    private int exitsPending;

    /**
     * Changes the count of exit signals in a supervisor's mailbox. While the count is positive, the supervisor does not
     * wait for a child to start.
     */
    synchronized void addPendingExits(int count) {
        exitsPending += count;
    }

    synchronized boolean hasPendingExit() {
        return exitsPending > 0;
    }

    synchronized void addCounts(int moreHandled, int moreSent) {
        handled += moreHandled;
        sent += moreSent;
    }
}
