package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.mailbox.SendPacer;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.naming.ProcessTable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.scheduler.Task;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.VarHandles;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.internal.watch.Watch;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.spi.testing.Tap;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One running actor: its mailbox, its phase, and the turn in which it runs.
 *
 * <p>A process has no thread of its own. When a message arrives in an idle mailbox, the sender submits the process to
 * the scheduler, and a runner calls {@link #run}. One such run is a <em>turn</em>. The first turn runs {@code onStart}.
 * Each turn handles a batch of messages, and then either marks the mailbox idle or asks to run again. The turn in which
 * the process ends also releases it, through {@link Termination}.
 *
 * <p>Only one turn runs at a time, so most fields need no lock. The difficult case is a kill, which comes from another
 * thread at any moment, and which may have to release the process while its callback is still running. The
 * {@link Phase} decides such races.
 *
 * <p>A node may have millions of idle processes, so this object is kept small. State that changes with each message is
 * in the runner's {@link Turn}, and state that few processes need is in {@link LazyProcessState}.
 *
 * <ol>
 *   <li>The phase only moves forward, and only under this object's lock. No other class takes the lock. It is never
 *       held while a callback runs, or while the lock of another process is taken.
 *   <li>The thread that holds the mailbox's scheduled flag owns the non-volatile fields. The flag orders one turn
 *       before the next.
 *   <li>A turn publishes its runner and then reads the phase. A kill sets the phase and then reads the runner. So
 *       either the kill interrupts the callback, or the callback does not begin. A runner that claims the mailbox
 *       itself needs no fence of its own for this, because the kill waits for the end of the claim.
 *   <li>A runner that a kill may have interrupted ends after the turn.
 *   <li>While the turn has a current envelope, the runner is in a callback, and will read the phase before it touches
 *       the mailbox again. Only then may another thread release the process in the runner's place.
 *   <li>An ended process is never marked idle again, so exactly one turn releases it.
 * </ol>
 */
public final class LocalProcess extends Task implements ProcessTable.Entry<LocalProcess> {

    private static final int BATCH = 256;
    private static final int MAX_FRAMES = 64;
    private static final int MAX_SMALL_COUNT = 1 << 20;
    private static final ExitStatus NO_STEPS_LEFT = ExitStatus.failure("max steps exceeded");
    private static final ExitStatus OUT_OF_MEMORY = ExitStatus.failure(new OutOfMemoryError("Java heap space"));
    private static final VarHandle WAITING_ON = VarHandles.field(MethodHandles.lookup(), "waitingOn", Wait.class);
    private static final VarHandle TURN = VarHandles.field(MethodHandles.lookup(), "turn", Turn.class);

    public final NodeRuntime runtime;
    public final Mailbox mailbox;
    public final PidRef self;
    public final ActorContext context;
    public final SpawnOptions options;

    /** The place of this process in a router, or null if no router sends it messages. */
    public final @Nullable ChildSlot slot;

    /** The start that is in progress or has failed. It is null once the start has succeeded. */
    volatile @Nullable Startup startup;

    /** Changes once, if the actor is made in the process's first turn. */
    ActorKind kind;

    volatile @Nullable Wait waitingOn;
    volatile InheritedSettings settings;

    final long spawnedAt;

    /** Both sides of a meta-process use it. */
    volatile MessagePriority sendPriority;

    // Only the running turn writes these fields (2). Other threads read them only for display.

    boolean trapsExits;
    long runningNanos;

    // The counts of messages are small, to keep an idle process small. Large counts move to the lazy state.
    private int handled;
    private int sent;

    private final long id;

    /** Saves each turn a look at the options, which are seldom in the processor's cache. */
    private final boolean hasMaxSteps;

    private volatile Phase phase;
    private volatile @Nullable Turn turn;
    private volatile @Nullable LocalProcess parent;
    private volatile @Nullable LazyProcessState lazyState;
    private volatile boolean killed;
    private volatile boolean hasDisownedChildren;

    private @Nullable Actor actor;

    /** It is also set while the process is alive, if the running callback has asked it to stop. */
    private @Nullable ExitStatus exitStatus;

    private ProcessTable.@Nullable Entry<LocalProcess> nextInTable;

    LocalProcess(
            NodeRuntime runtime,
            @Nullable Actor actor,
            SpawnOptions options,
            @Nullable LocalProcess parent,
            @Nullable ChildSlot slot,
            boolean starts) {
        this.runtime = runtime;
        this.id = runtime.nextId();
        this.kind = actor == null ? ActorKind.NOT_MADE_YET : ActorKind.of(runtime, actor, options);
        this.actor = actor;
        this.options = options;
        this.hasMaxSteps = options.maxSteps() < Long.MAX_VALUE;

        int capacity = options.mailboxCapacity();
        this.mailbox = new Mailbox(capacity > 0 ? capacity : MessageDelivery.WARNING_DEPTH);
        this.slot = slot;

        this.spawnedAt = runtime.time.nanoTime();

        this.self = new PidRef(this);
        this.context = runtime.extensions.newContext(this);
        // The volatile fields are written together, so that the JIT compiler needs only one fence for them.
        this.settings = InheritedSettings.of(this, parent);
        this.phase = starts || kind.hasOnStart() ? Phase.STARTING : Phase.ALIVE;
        this.sendPriority = options.sendPriority();
        this.parent = parent;
    }

    /** Returns the process whose turn the runner is running, or null if it runs none. */
    public static @Nullable LocalProcess runningOn(@Nullable Runner runner) {
        return runner != null && runner.task() instanceof LocalProcess process ? process : null;
    }

    // Running a turn.

    @Override
    protected boolean run(Runner runner) {
        if (phase == Phase.STARTING && slot != null && !slot.admitsStart(this)) {
            return false; // The mailbox stays marked as scheduled.
        }
        Turn thisTurn = Turn.of(runner);
        if (turn == null) {
            turn = thisTurn; // (3)
        }
        try {
            Mdc.beginTurn(this, thisTurn);
            if (phase == Phase.STARTING) {
                requireNonNull(startup).run();
                // Otherwise the time of a slow start would count for the first message.
                recordTimeAndCount(thisTurn);
            }
            handleBatch(thisTurn);
        } catch (Throwable e) {
            // For example, the JVM ran out of memory while a crash was reported. The process must not be left half
            // alive.
            thisTurn.leaveCallback();
            endAfterError(e);
        }
        recordTimeAndCount(thisTurn);
        boolean ended = phase != Phase.ALIVE;
        if (ended) {
            Termination.inLastTurn(this);
            thisTurn.sent = 0; // what onStop has sent must not count for the runner's next process
        }
        TURN.setRelease(this, null);
        boolean again = !ended && !mailbox.goIdle(); // (6)
        if (killed) {
            runner.retire(); // (4)
        }
        return again;
    }

    @Override
    protected boolean claim() {
        return mailbox.wake();
    }

    @Override
    protected boolean claimFor(Runner runner) {
        Turn next = Turn.of(runner);
        if (!mailbox.beginClaim()) {
            return false;
        }
        try {
            TURN.setRelease(this, next); // (3)
        } catch (OutOfMemoryError e) {
            turn = next; // the first use of a VarHandle allocates
        }
        mailbox.endClaim();
        return true;
    }

    private void endAfterError(Throwable error) {
        try {
            OutOfMemory.record(error);
            end(ExitStatus.failure(error));
            reportCrash("failed outside any actor's callback", error);
        } catch (OutOfMemoryError again) {
            end(OUT_OF_MEMORY);
            OutOfMemory.pause();
        }
    }

    /** Ends and releases a process whose creation has run out of memory, and which may already hold a name. */
    void abortCreation() {
        end(OUT_OF_MEMORY);
        runtime.scheduler.submit(this, null);
    }

    @Override
    protected boolean isResumable() {
        return true;
    }

    @Override
    protected boolean isNew() {
        return handled == 0 && lazyStateOrEmpty().handled == 0;
    }

    /** Behind a queue of handlers, connections would get all their messages before the budget had counted one. */
    @Override
    protected boolean hasPriority() {
        return kind.isAuxiliary() && lazyStateOrEmpty().pacer != null;
    }

    private void handleBatch(Turn thisTurn) {
        long stepsLeft = hasMaxSteps ? options.maxSteps() - handled() : Long.MAX_VALUE;
        ProcessMetrics.beforeBatch(this, thisTurn);
        for (int n = 0; n < BATCH && phase == Phase.ALIVE; n++) {
            if (n > 0 && thisTurn.callerBlocks) {
                thisTurn.runner.spinUntil(mailbox::hasNext);
            }
            Envelope envelope = thisTurn.handled < stepsLeft ? mailbox.poll() : pollWithNoStepsLeft();
            if (envelope == null) {
                return;
            }
            if (slot == null) {
                Dispatch.handle(this, thisTurn, envelope);
            } else {
                slot.handle(this, thisTurn, envelope);
            }
            if (thisTurn.runner.isSliceOver()) {
                return;
            }
        }
        if (phase == Phase.ALIVE) {
            mailbox.separateEnds();
        }
    }

    /** Lets the runtime's own messages through, and ends the process when any other message is next. */
    private @Nullable Envelope pollWithNoStepsLeft() {
        return mailbox.pollIf(envelope -> {
            boolean isStep = SystemMessage.reachesActor(this, envelope);
            if (isStep && end(NO_STEPS_LEFT) && mayLogFailure("exceeded its max steps", null)) {
                runtime.log.warn("{} ends: max steps exceeded ({})", this, options.maxSteps());
            }
            return !isStep;
        });
    }

    private void recordTimeAndCount(Turn thisTurn) {
        long nanos = thisTurn.runner.sampleTurn();
        runningNanos += nanos;
        int count = thisTurn.handled;
        if (slot != null) {
            slot.router().childTotals.addTurn(count, thisTurn.sent, nanos, thisTurn.runner.stripe());
        }
        if (count > 0) {
            thisTurn.handled = 0;
            handled += count;
            kind.counters().addMessages(count, thisTurn.runner.stripe());
        }
        sent += thisTurn.sent;
        thisTurn.sent = 0;
        if ((handled | sent) >= MAX_SMALL_COUNT) {
            lazyState().addCounts(handled, sent);
            handled = 0;
            sent = 0;
        }
    }

    /** Counts a message that this thread sends on behalf of the process. */
    public void countSent(@Nullable Runner runner) {
        Turn now = turn;
        if (now != null && now.runner == runner) {
            now.sent++;
        } else {
            lazyState().addCounts(0, 1);
        }
    }

    void leaveCallback(Turn thisTurn) {
        ContextPropagation propagation = runtime.propagation;
        if (propagation != null) {
            propagation.leave(this, thisTurn);
        }
        thisTurn.leaveCallback(); // (5)
        ExitStatus asked = exitStatus;
        if (asked != null) {
            end(asked);
        }
    }

    /** Logs an exception that the actor's code has thrown. */
    public void reportCrash(String what, Throwable thrown) {
        runtime.reportToTest(Tap.Kind.CRASH, this, null, thrown);
        if (mayLogFailure(what, thrown.getClass())) {
            runtime.log.failure(this + " " + what, thrown);
        }
    }

    /** Counts a failure. Returns false if it must not be logged, because the component has just had many like it. */
    public boolean mayLogFailure(String what, @Nullable Class<?> exception) {
        String owner = slot == null ? null : slot.ownerName();
        return runtime.failures.admits(owner != null ? owner : kind.counters().name(), what, exception);
    }

    /** Schedules the process if it was idle. Call it after adding a message to the mailbox. */
    public void wake(@Nullable Runner runner) {
        if (runtime.hooks != null) {
            wakeInTest(runner);
        } else if (!mailbox.isScheduled()) {
            runtime.scheduler.wake(this, runner);
        }
    }

    private void wakeInTest(@Nullable Runner runner) {
        // In a test, setting the flag and submitting the turn must be one step. Otherwise a caller could find the flag
        // set but no turn submitted, and would let the test's clock jump.
        synchronized (runtime.scheduler) {
            if (mailbox.wake()) {
                runtime.scheduler.submit(this, runner);
            }
        }
    }

    void setActor(Actor made) {
        kind = ActorKind.of(runtime, made, options);
        actor = made;
    }

    /** Returns the actor and forgets it. A ref to a dead process would otherwise keep the actor in memory. */
    Actor takeActor() {
        Actor taken = actor();
        actor = null;
        return taken;
    }

    // Changes of phase, in the order in which they happen.

    /** Records that the start has succeeded. Returns false if the process was killed first. */
    synchronized boolean markStarted() {
        if (phase != Phase.STARTING) {
            return false;
        }
        phase = Phase.ALIVE;
        startup = null;
        return true;
    }

    public synchronized void stopAfterCallback(ExitStatus status) {
        if (!isEnding()) {
            exitStatus = status;
        }
    }

    /** Ends the process. Returns false if it had ended already, in which case it keeps its first status. */
    public synchronized boolean end(ExitStatus status) {
        if (isEnding()) {
            return false;
        }
        exitStatus = status;
        phase = Phase.ENDING;
        return true;
    }

    /** Ends the process and interrupts its callback. Returns false if the kill does not apply. */
    synchronized boolean markKilled(ExitStatus status, boolean onlyIfStarting) {
        if (killed || isReleased() || (onlyIfStarting && phase != Phase.STARTING)) {
            return false;
        }
        killed = true;
        end(status);
        mailbox.awaitClaim();
        Runner running = runner(); // (3)
        if (running != null) {
            running.thread().interrupt();
        }
        return true;
    }

    /**
     * Begins the last callbacks, or returns false if the process was abandoned. It clears the interrupt, so that an
     * interrupt meant for the previous callback does not hit {@code onStop}.
     */
    synchronized boolean beginStopping() {
        if (phase != Phase.ENDING) {
            return false;
        }
        Thread.interrupted();
        phase = Phase.STOPPING;
        return true;
    }

    /** Makes the living children of this process belong to the node. */
    void disownChildren() {
        hasDisownedChildren = true;
    }

    /** Returns true to exactly one thread, which must then finish the release. */
    synchronized boolean beginReleasing(boolean onlyInCallback) {
        if (isReleased() || (onlyInCallback && currentEnvelope() == null)) { // (5)
            return false;
        }
        phase = Phase.RELEASING;
        return true;
    }

    /** Makes the process dead, and returns the watchers of its pid. No watch is added afterwards. */
    synchronized @Nullable Watchers markDead() {
        phase = Phase.DEAD;
        parent = null;
        return lazyStateOrEmpty().watchers;
    }

    // What features may ask of a process.

    /** Returns this process, or throws unless the current thread is in one of its callbacks. */
    public LocalProcess checkInCallback() {
        Runner runner = runner();
        if (runner == null || runner.thread() != Thread.currentThread()) {
            throw new IllegalStateException("the context of " + this + " works only in that process's callbacks. "
                    + "From other threads, send to its ref or use ctx.executor().");
        }
        if (phase == Phase.ENDING || isReleased()) {
            String how = killed ? " was killed" : " has ended";
            throw new IllegalStateException(this + how + ", so its context refuses everything");
        }
        return this;
    }

    /** Like {@link #checkInCallback}, for an action that {@code onStop} may not take. */
    public LocalProcess checkActive(String action) {
        checkInCallback().checkNotStopping(action);
        return this;
    }

    void checkNotStopping(String action) {
        if (phase == Phase.STOPPING) {
            throw new IllegalStateException(this + " cannot " + action + " in onStop: only sending and logging work");
        }
    }

    /** Returns the state that a feature keeps for this process, or null if it keeps none. */
    public <T> @Nullable T attachment(Class<T> type) {
        return lazyStateOrEmpty().find(type);
    }

    /** Returns the state that a feature keeps for this process. The factory makes it on first use. */
    public <T> T attachment(Class<T> type, Supplier<T> factory) {
        return lazyState().findOrAdd(type, factory);
    }

    /**
     * Registers a quick action that runs when this process is released. Registering the same key again replaces the
     * action.
     */
    public void onRelease(Object key, Runnable action) {
        lazyState().releaseActions.put(key, action);
    }

    public void cancelOnRelease(Object key) {
        lazyState().releaseActions.remove(key);
    }

    /**
     * Ends this process once it has handled the messages that are in the lane now, and owes no reply.
     *
     * @param stillWanted is asked in the process's own turn, when it has handled those messages
     */
    public void stopWhenDone(Lane lane, ExitStatus status, BooleanSupplier stillWanted) {
        MessageDelivery.force(this, lane, new StopRequest(lane, status, stillWanted), null);
    }

    /** Records how many processes ran in this process's place before it, and how the last of them ended. */
    public void markRestarted(int restarts, @Nullable ExitStatus lastExit) {
        lazyState().restarts = restarts;
        lazyState().restartedAfter = lastExit;
    }

    public void setExternalParent(@Nullable ActorRef external) {
        lazyState().externalParent = external;
    }

    public void setConfirmsSends(boolean confirms) {
        lazyState().confirmsSends = confirms;
    }

    /**
     * Says that the process writes its messages to a client. It then has priority, and the pacer counts its mailbox.
     */
    public void markAsConnection(SendPacer pacer) {
        lazyState().pacer = pacer;
    }

    public synchronized void changeSettings(UnaryOperator<InheritedSettings> change) {
        settings = change.apply(settings);
    }

    public void setTrapsExits(boolean trap) {
        trapsExits = trap;
    }

    public MessagePriority sendPriority() {
        return sendPriority;
    }

    public void setSendPriority(MessagePriority priority) {
        sendPriority = priority;
    }

    /** Returns the watchers of this process's pid, or null if the process is dead. */
    public synchronized @Nullable Watchers watchers() {
        if (phase == Phase.DEAD) {
            return null;
        }
        LazyProcessState state = lazyState();
        state.watchers = requireNonNullElseGet(state.watchers, Watchers::new);
        return state.watchers;
    }

    /** Returns a copy of the watches on this process's pid, without making the lazy state. */
    synchronized List<Watch> watches() {
        Watchers watchers = lazyStateOrEmpty().watchers;
        return watchers == null ? List.of() : watchers.snapshot();
    }

    /** Returns a future that completes when the thread of this abandoned process returns. */
    public synchronized CompletableFuture<LocalProcess> whenThreadReturns() {
        LazyProcessState state = lazyState();
        state.threadReturned = requireNonNullElseGet(state.threadReturned, CompletableFuture::new);
        return state.threadReturned;
    }

    // The lazy state.

    /** Returns the lazy state, which is made on first use. */
    LazyProcessState lazyState() {
        LazyProcessState state = lazyState;
        return state != null ? state : createLazyState();
    }

    private synchronized LazyProcessState createLazyState() {
        LazyProcessState state = requireNonNullElseGet(lazyState, LazyProcessState::new);
        lazyState = state;
        return state;
    }

    /** Returns the lazy state for reading, without making one. */
    LazyProcessState lazyStateOrEmpty() {
        return requireNonNullElse(lazyState, LazyProcessState.EMPTY);
    }

    boolean hasLazyState() {
        return lazyState != null;
    }

    // Accessors.

    public Phase phase() {
        return phase;
    }

    public boolean isEnding() {
        Phase now = phase;
        return now != Phase.ALIVE && now != Phase.STARTING;
    }

    public boolean isReleased() {
        Phase now = phase;
        return now == Phase.RELEASING || now == Phase.DEAD;
    }

    /** Returns whether the process was released although its callback is still running. */
    public boolean isAbandoned() {
        return isReleased() && currentEnvelope() != null;
    }

    public boolean isDead() {
        return phase == Phase.DEAD;
    }

    public boolean wasKilled() {
        return killed;
    }

    /** Returns the exit status. Call it only on a process that is ending. */
    public ExitStatus exitStatus() {
        // The status is written before the phase, and does not change afterwards.
        return requireNonNull(isEnding() ? exitStatus : null);
    }

    public boolean isPaused() {
        return mailbox.isPaused();
    }

    /** Returns whether the process has messages, is in a callback, owes a reply or waits for a commit. */
    public boolean hasWork() {
        Router router = router();
        return mailbox.isBusy()
                || owesReplies()
                || HeldEffects.hasUnfinishedWork(this)
                || (router != null && !isPaused() && router.hasWork());
    }

    public boolean owesReplies() {
        return !lazyStateOrEmpty().owedCalls.isEmpty();
    }

    /** Returns whether a timer that fires only once is running. */
    public boolean awaitsTimer() {
        return hasLazyState() && !lazyState().timers.values().stream().allMatch(ProcessTimer::isPeriodic);
    }

    /** Returns the running turn. Only the callbacks of this process may call it. */
    @SuppressWarnings("NullAway") // a callback runs only in a turn
    public Turn turn() {
        return turn;
    }

    public @Nullable Runner runner() {
        Turn now = turn;
        return now == null ? null : now.runner;
    }

    /** Returns the envelope whose callback is running, if there is one. Safe on any thread. */
    public @Nullable Envelope currentEnvelope() {
        Turn now = turn;
        Envelope current = now == null ? null : now.current();
        // The runner may have gone on to another process meanwhile.
        return turn == now ? current : null;
    }

    /** Returns the wait that the running callback is blocked on, or null if it is not blocked. */
    public @Nullable Wait waitingOn() {
        return waitingOn;
    }

    /** It needs no fence, because a wait that has ended names no process. */
    void clearWait() {
        WAITING_ON.setRelease(this, null);
    }

    /** Returns the stack frames of the running callback, or an empty list if none is running. Safe on any thread. */
    public List<String> stack() {
        Runner runner = runner();
        if (runner == null) {
            return List.of();
        }
        StackTraceElement[] all = runner.stackTrace();
        Stream<String> mark =
                all.length > MAX_FRAMES ? Stream.of("… " + (all.length - MAX_FRAMES) + " more") : Stream.empty();
        List<String> frames = Stream.concat(Arrays.stream(all).limit(MAX_FRAMES).map(StackTraceElement::toString), mark)
                .toList();
        // The runner may have gone on to another process meanwhile.
        return runner() == runner ? frames : List.of();
    }

    /** Returns the stack as lines to append to a log entry. */
    public String stackText() {
        return stack().stream().map(frame -> "\n\tat " + frame).collect(Collectors.joining());
    }

    @SuppressWarnings("NullAway") // null only before the first callback and after the last
    public Actor actor() {
        return actor;
    }

    public ActorKind kind() {
        return kind;
    }

    public InheritedSettings settings() {
        return settings;
    }

    /** Returns the router that takes this process's messages to its children, or null if it has none. */
    public @Nullable Router router() {
        return lazyStateOrEmpty().router;
    }

    /** Returns the process that spawned this process, even if the spawner has ended. */
    public @Nullable LocalProcess spawner() {
        return parent;
    }

    /** Returns the parent, or null for a process that belongs to the node. */
    public @Nullable LocalProcess parent() {
        LocalProcess spawner = parent;
        return spawner == null || spawner.hasDisownedChildren ? null : spawner;
    }

    /** Returns the parent, which may be on another node, or null for a process that belongs to the node. */
    public @Nullable ActorRef parentRef() {
        LocalProcess local = parent();
        return local != null ? local.self : lazyStateOrEmpty().externalParent;
    }

    public @Nullable NameBinding<LocalProcess> nameBinding() {
        return lazyStateOrEmpty().name;
    }

    public @Nullable String name() {
        NameBinding<LocalProcess> binding = nameBinding();
        return binding != null && binding.address() instanceof Address.Name name ? name.name() : null;
    }

    /** Returns how many messages have reached a handler. Safe on any thread. */
    public long handled() {
        long before = handled + lazyStateOrEmpty().handled;
        Turn now = turn;
        return before + (now == null ? 0 : now.handled);
    }

    /** Returns how many messages and calls the process has sent. Safe on any thread. */
    public long sent() {
        long before = sent + lazyStateOrEmpty().sent;
        Turn now = turn;
        return before + (now == null ? 0 : now.sent);
    }

    public long runningNanos() {
        return runningNanos;
    }

    public int restarts() {
        return lazyStateOrEmpty().restarts;
    }

    /** Copies the values that only an inspection reads. Safe on any thread. */
    public Snapshot snapshot() {
        LazyProcessState state = lazyStateOrEmpty();
        var aliases = state.aliases.values().stream().map(NameBinding::address).toList();
        var watched = state.watching.values().stream().map(watch -> watch.key).toList();
        return new Snapshot(state.restartedAfter, aliases, watched, trapsExits, sendPriority);
    }

    @Override
    public long id() {
        return id;
    }

    @Override
    public ProcessTable.@Nullable Entry<LocalProcess> nextInTable() {
        return nextInTable;
    }

    @Override
    public void nextInTable(ProcessTable.@Nullable Entry<LocalProcess> next) {
        nextInTable = next;
    }

    @Override
    public String toString() {
        String name = name();
        String type = Formatting.of(kind.type());
        String label = slot != null ? slot.label() : name == null ? null : "'" + name + "'";
        return label == null ? self + " (" + type + ")" : label + " (" + type + ", " + self + ")";
    }

    public enum Phase {
        /** {@code onStart} has not returned. */
        STARTING,
        ALIVE,
        /** The process has its exit status. If it was killed, its callback may still be running. */
        ENDING,
        /** The last turn has begun the release, and runs the last callbacks. */
        STOPPING,
        /** One thread does the rest of the release. */
        RELEASING,
        DEAD
    }

    public record Snapshot(
            @Nullable ExitStatus restartedAfter,
            List<Address> aliases,
            List<ProcessWatch.Key> watched,
            boolean trapsExits,
            MessagePriority sendPriority) {}
}
