package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Actor;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.naming.ProcessTable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.scheduler.Task;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.VarHandles;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.spi.testing.Tap;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The state machine of one process.
 *
 * <ol>
 *   <li>The phase only moves forward, and only under this object's lock. That lock also guards the extras, and is
 *       never held while a callback runs or another process's lock is taken.
 *   <li>Whoever holds the mailbox's scheduled flag owns the plain fields. The flag orders one turn before the next.
 *   <li>A turn publishes its runner and then reads the phase; a kill sets the phase and then reads the runner. So
 *       either the kill interrupts the callback, or the callback does not begin.
 *   <li>A runner that may have been interrupted by a kill ends after the turn.
 *   <li>While the turn has a current envelope, the runner is in a callback, and will read the phase before it touches
 *       the mailbox again. Only then may another thread release the process in its place.
 *   <li>An ended process is never marked idle again, so it is released by one turn.
 * </ol>
 */
public final class LocalProcess extends Task implements ProcessTable.Entry<LocalProcess> {

    private static final int BATCH = 256;
    private static final VarHandle TURN = VarHandles.field(MethodHandles.lookup(), "turn", Turn.class);

    final NodeRuntime runtime;
    final Mailbox mailbox;
    final PidRef self;
    final ProcessContext context;
    final SpawnOptions options;

    /** Its place in a pool or a keyed actor. */
    final @Nullable ChildSlot seat;

    /** Set until the start has succeeded. */
    volatile @Nullable Startup start;

    /** Changes once, if the actor is made in the process's first turn. */
    ActorKind kind;

    volatile @Nullable Wait waitingOn;
    volatile InheritedSettings heritage;

    /** When it was spawned, moved forward by the length of each pause. Guarded by the lock. */
    long spawnedAt;

    // The owner's, by (2). Other threads read them only to show them.

    MessagePriority sendPriority = MessagePriority.NORMAL;
    boolean trapsExits;
    long runningNanos;
    private long handled;

    private final long id;
    private volatile Phase phase;
    private volatile @Nullable Turn turn;
    private volatile @Nullable LocalProcess parent;
    private volatile @Nullable LazyProcessState extras;
    private volatile boolean killed;
    private volatile boolean childless;
    private boolean stopRequested;
    private @Nullable Actor actor;
    private @Nullable ExitStatus exitStatus;
    private @Nullable LocalProcess nextInTable;

    LocalProcess(
            NodeRuntime runtime,
            @Nullable Actor actor,
            SpawnOptions options,
            @Nullable LocalProcess parent,
            @Nullable ChildSlot seat,
            boolean starts) {
        this.runtime = runtime;
        this.id = runtime.nextId();
        this.kind = actor == null ? ActorKind.NOT_MADE_YET : ActorKind.of(runtime, actor);
        this.actor = actor;
        this.options = options;
        this.parent = parent;
        this.mailbox = new Mailbox(options.mailboxCapacity() > 0 ? options.mailboxCapacity() : MessageDelivery.DEEP);
        this.seat = seat;
        this.heritage = InheritedSettings.of(this, parent);
        this.spawnedAt = runtime.time.nanoTime();
        this.phase = starts || kind.hasOnStart() ? Phase.STARTING : Phase.ALIVE;
        this.self = new PidRef(this);
        this.context = new ProcessContext(this);
    }

    /** The process whose turn the runner is taking. */
    public static @Nullable LocalProcess on(@Nullable Runner runner) {
        return runner != null && runner.task() instanceof LocalProcess process ? process : null;
    }

    @Override
    protected boolean run(Runner owner) {
        Turn mine = Turn.of(owner);
        turn = mine; // (3)
        try {
            Mdc.beginTurn(this, mine);
            if (phase == Phase.STARTING) {
                requireNonNull(start).run();
                account(mine); // or a slow start would be laid at the first message's door
            }
            handleBatch(mine);
        } catch (Throwable e) {
            // Such as running out of memory while a crash was reported. The process must not be left half alive.
            mine.leaveCallback();
            end(ExitStatus.failure(e));
            reportCrash("failed outside any actor's callback", e);
        }
        account(mine);
        boolean ended = phase != Phase.ALIVE;
        if (ended) {
            Termination.byOwner(this);
        }
        TURN.setRelease(this, null);
        boolean again = !ended && !mailbox.goIdle(); // (6)
        if (killed) {
            owner.retire(); // (4)
        }
        return again;
    }

    @Override
    protected boolean isNew() {
        return handled == 0;
    }

    private void handleBatch(Turn mine) {
        long stepsLeft = options.maxSteps() - handled;
        ProcessMetrics.beforeBatch(this, mine);
        for (int n = 0; n < BATCH && phase == Phase.ALIVE; n++) {
            if (n > 0 && mine.callerBlocks) {
                mine.runner.spinUntil(mailbox::hasNext);
            }
            Envelope envelope = mine.handled < stepsLeft ? mailbox.poll() : ProcessBudget.pollWithNoStepsLeft(this);
            if (envelope == null) {
                return;
            }
            if (seat == null) {
                Dispatch.handle(this, mine, envelope);
            } else {
                seat.handle(this, mine, envelope);
            }
            if (mine.runner.isSliceOver()) {
                return;
            }
        }
        if (phase == Phase.ALIVE) {
            mailbox.separateEnds();
        }
    }

    private void account(Turn mine) {
        runningNanos += mine.runner.sampleTurn();
        int count = mine.handled;
        if (count > 0) {
            mine.handled = 0;
            handled += count;
            kind.counters().addMessages(count);
        }
    }

    /** Logs what its own code threw. */
    void reportCrash(String what, Throwable thrown) {
        runtime.tell(Tap.Kind.CRASH, this, null, thrown);
        runtime.log.failure(this + " " + what, thrown);
    }

    /** Has the process run if it was idle. For whoever has just put mail in. */
    void wake(@Nullable Runner runner) {
        if (runtime.taps == null) {
            submitIfIdle(runner);
            return;
        }
        // One step in a test: a caller that found the flag set, but no turn submitted yet, would let time jump.
        synchronized (runtime.scheduler) {
            submitIfIdle(runner);
        }
    }

    private void submitIfIdle(@Nullable Runner runner) {
        if (mailbox.wake()) {
            runtime.scheduler.submit(this, runner);
        }
    }

    /** For the process's own callbacks. */
    @SuppressWarnings("NullAway") // a callback runs only in a turn
    Turn turn() {
        return turn;
    }

    void leaveCallback(Turn mine) {
        ContextPropagation contexts = runtime.contexts;
        if (contexts != null) {
            contexts.leave(this, mine);
        }
        mine.leaveCallback(); // (5)
        if (stopRequested) {
            end(exitStatus());
        }
    }

    /** The envelope whose callback is running. Any thread. */
    @Nullable
    Envelope current() {
        Turn now = turn;
        Envelope current = now == null ? null : now.current();
        // The runner may have gone on to another process meanwhile.
        return turn == now ? current : null;
    }

    /** How many messages have reached a handler. Any thread. */
    long handled() {
        long before = handled;
        Turn now = turn;
        return before + (now == null ? 0 : now.handled);
    }

    /** Returns false if the process was killed first. */
    synchronized boolean markStarted() {
        if (phase != Phase.STARTING) {
            return false;
        }
        phase = Phase.ALIVE;
        start = null;
        return true;
    }

    synchronized void stopAfterCallback(ExitStatus status) {
        if (!isEnding()) {
            exitStatus = status;
            stopRequested = true;
        }
    }

    /** Returns false if the process had ended already, and keeps its first status. */
    synchronized boolean end(ExitStatus status) {
        if (isEnding()) {
            return false;
        }
        exitStatus = status;
        phase = Phase.ENDING;
        return true;
    }

    /** Ends the process and interrupts its callback. Returns false if there was nothing to do. */
    synchronized boolean markKilled(ExitStatus status, boolean onlyIfStarting) {
        if (killed || isReleased() || (onlyIfStarting && phase != Phase.STARTING)) {
            return false;
        }
        killed = true;
        end(status);
        Runner busy = runner(); // (3)
        if (busy != null) {
            busy.thread().interrupt();
        }
        return true;
    }

    /** Returns false if the process was abandoned. An interrupt meant for the last callback does not hit onStop. */
    synchronized boolean beginStopping() {
        if (phase != Phase.ENDING) {
            return false;
        }
        Thread.interrupted();
        phase = Phase.STOPPING;
        return true;
    }

    /** Returns true to the one thread that is to finish the release. */
    synchronized boolean beginReleasing(boolean onlyInCallback) {
        if (isReleased() || (onlyInCallback && current() == null)) { // (5)
            return false;
        }
        phase = Phase.RELEASING;
        return true;
    }

    /** Returns those who watch the pid. No watch is added after this. */
    synchronized @Nullable Watchers markDead() {
        phase = Phase.DEAD;
        parent = null;
        LazyProcessState rare = extras;
        return rare == null ? null : rare.watchers;
    }

    /** The watches on this process's pid, or null if it is dead. */
    public synchronized @Nullable Watchers watchers() {
        if (phase == Phase.DEAD) {
            return null;
        }
        LazyProcessState rare = extras();
        if (rare.watchers == null) {
            rare.watchers = new Watchers();
        }
        return rare.watchers;
    }

    /** Passes the children that still live to the node. */
    void disownChildren() {
        childless = true;
    }

    /** The process that spawned this one, even if it has ended. */
    @Nullable
    LocalProcess spawner() {
        return parent;
    }

    /** Null for a process that belongs to the node. */
    public @Nullable LocalProcess parent() {
        LocalProcess spawner = parent;
        return spawner == null || spawner.childless ? null : spawner;
    }

    void adopt(Actor made) {
        kind = ActorKind.of(runtime, made);
        actor = made;
    }

    /** Lets go of the actor, which a ref to a dead process would otherwise keep alive. */
    Actor takeActor() {
        Actor taken = actor();
        actor = null;
        return taken;
    }

    @SuppressWarnings("NullAway") // null only before the first callback and after the last
    Actor actor() {
        return actor;
    }

    /** Made on first use. */
    synchronized LazyProcessState extras() {
        LazyProcessState rare = extras;
        if (rare == null) {
            rare = new LazyProcessState();
            extras = rare;
        }
        return rare;
    }

    @Nullable
    LazyProcessState extrasIfAny() {
        return extras;
    }

    /** Set for a pool or a keyed actor. */
    @Nullable
    Router router() {
        LazyProcessState rare = extras;
        return rare == null ? null : rare.router;
    }

    /** For a process that was abandoned. */
    synchronized CompletableFuture<LocalProcess> whenThreadReturns() {
        LazyProcessState rare = extras();
        rare.threadReturned = requireNonNullElseGet(rare.threadReturned, CompletableFuture::new);
        return rare.threadReturned;
    }

    boolean isPaused() {
        return mailbox.isPaused();
    }

    synchronized void changeHeritage(UnaryOperator<InheritedSettings> change) {
        heritage = change.apply(heritage);
    }

    Phase phase() {
        return phase;
    }

    boolean isEnding() {
        Phase now = phase;
        return now != Phase.ALIVE && now != Phase.STARTING;
    }

    public boolean isReleased() {
        Phase now = phase;
        return now == Phase.RELEASING || now == Phase.DEAD;
    }

    /** Whether it was released although its callback still runs. */
    public boolean isAbandoned() {
        return isReleased() && current() != null;
    }

    public boolean isDead() {
        return phase == Phase.DEAD;
    }

    boolean wasKilled() {
        return killed;
    }

    /** Only for a process that is ending. */
    synchronized ExitStatus exitStatus() {
        return requireNonNull(exitStatus);
    }

    @Nullable
    Runner runner() {
        Turn now = turn;
        return now == null ? null : now.runner;
    }

    /** Whether it has mail, is in a callback, or owes a reply that somebody waits for. */
    public boolean hasWork() {
        if (mailbox.isBusy()) {
            return true;
        }
        LazyProcessState rare = extras;
        if (rare == null) {
            return false;
        }
        Router router = rare.router;
        return owesReplies() || (router != null && !isPaused() && router.hasWork());
    }

    synchronized boolean owesReplies() {
        LazyProcessState rare = extras;
        return rare != null && !rare.owedCalls.isEmpty();
    }

    @Nullable
    String name() {
        LazyProcessState rare = extras;
        NameBinding<LocalProcess> binding = rare == null ? null : rare.name;
        return binding != null && binding.address() instanceof Address.Name name ? name.name() : null;
    }

    @Override
    public long id() {
        return id;
    }

    @Override
    public @Nullable LocalProcess nextInTable() {
        return nextInTable;
    }

    @Override
    public void nextInTable(@Nullable LocalProcess next) {
        nextInTable = next;
    }

    @Override
    public String toString() {
        String name = name();
        String type = Formatting.of(kind.type());
        String label = seat != null ? seat.label() : name == null ? null : "'" + name + "'";
        return label == null ? self + " (" + type + ")" : label + " (" + type + ", " + self + ")";
    }

    enum Phase {
        /** {@code onStart} has not returned. */
        STARTING,
        ALIVE,
        /** It has its exit status. If it was killed, its callback may still be running. */
        ENDING,
        /** Its owner has begun the release, and runs the last callbacks. */
        STOPPING,
        /** One thread does the rest of the release. */
        RELEASING,
        DEAD
    }
}
