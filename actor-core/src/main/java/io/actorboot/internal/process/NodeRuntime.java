package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ProcessEnv;
import io.actorboot.Watchable;
import io.actorboot.internal.log.SinkLogger;
import io.actorboot.internal.log.Sinks;
import io.actorboot.internal.naming.NameTable;
import io.actorboot.internal.naming.ProcessTable;
import io.actorboot.internal.report.CallsInTransactions;
import io.actorboot.internal.report.ComponentCounters;
import io.actorboot.internal.report.DeadLetters;
import io.actorboot.internal.report.ExitHistory;
import io.actorboot.internal.report.FailureLog;
import io.actorboot.internal.report.TraceLog;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.internal.support.Attachments;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.timer.HeapUsage;
import io.actorboot.log.LogLevel;
import io.actorboot.spi.AsyncType;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.testing.Sequencer;
import io.actorboot.spi.testing.Tap;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The services and the state that all processes of one node share. */
public final class NodeRuntime {

    public final String name;
    public final long incarnation;
    public final Scheduler scheduler;
    public final TimeSource time;
    public final DeadLetters deadLetters;
    public final FailureLog failures;
    public final CallsInTransactions callsInTransactions;
    public final ProcessTable<LocalProcess> processes = new ProcessTable<>();
    public final NameTable<LocalProcess> names = new NameTable<>();
    public final ComponentCounters components = new ComponentCounters();
    public final ExitHistory history = new ExitHistory();
    public final ConcurrentMap<String, ActorFactory> factories = new ConcurrentHashMap<>();
    public final LongAdder watches = new LongAdder();
    public final LongAdder timers = new LongAdder();
    public final HeapUsage heap = new HeapUsage();

    public final Sinks sinks;
    public final RuntimeExtensions extensions;

    /** The state that features keep for the whole node. */
    public final Attachments services = new Attachments();

    /** The hooks of a test, or null outside tests. */
    public final @Nullable TestHooks hooks;

    public volatile boolean mdcOnDemand;

    /** It is set only if other nodes can ask this node about a process that has ended. */
    public volatile @Nullable RecentExits recentExits;

    public volatile @Nullable ContextPropagation propagation;

    /** Holds what is published to a group by code that has no gate of its own. */
    public volatile @Nullable SendGate groupGate;

    /**
     * Counts the processes that have left the table, but whose watchers are still being told. The sum is exact once the
     * table is empty.
     */
    public final LongAdder notifyingWatchers = new LongAdder();

    public final List<AsyncType> asyncTypes = new CopyOnWriteArrayList<>();

    public volatile @Nullable LogLevel logLevel;

    public final ActorNode node;
    public final long callTimeoutNanos;

    public final AtomicReference<InheritedSettings> settings = new AtomicReference<>(InheritedSettings.NONE);
    public final SinkLogger log;
    public final TraceLog trace;
    public final Set<LocalProcess> paused = ConcurrentHashMap.newKeySet();
    public final Set<LocalProcess> routers = ConcurrentHashMap.newKeySet();
    private final List<LongAdder> failedCalls =
            Stream.generate(LongAdder::new).limit(CallFailure.values().length).toList();

    /** The text that follows the number in each pid of this node. */
    final String pidSuffix;

    final boolean hasMdc = Mdc.isPresent();
    final ConcurrentMap<Object, ActorKind> kinds = new ConcurrentHashMap<>();

    private final AtomicLong ids = new AtomicLong();
    private final @Nullable Sequencer sequencer;
    private volatile boolean closing;
    private volatile boolean drained;
    private volatile boolean killing;

    public NodeRuntime(
            ActorNode node,
            String name,
            Scheduler scheduler,
            TimeSource time,
            Duration callTimeout,
            RuntimeExtensions extensions,
            @Nullable TestHooks hooks) {
        this.incarnation = time.random().nextLong(4, 1L << 32); // also a valid "creation" for Erlang
        this.extensions = extensions;
        this.hooks = hooks;
        this.sequencer = time instanceof Sequencer test ? test : null;
        this.node = node;
        this.name = name;
        this.pidSuffix = new Address.Pid(name, incarnation, 0).toString().substring(1);
        this.scheduler = scheduler;
        this.time = time;
        this.sinks = new Sinks(time);
        this.log = new SinkLogger("io.actorboot.Process", sinks);
        this.trace = new TraceLog(sinks);
        this.failures = new FailureLog(time, log);
        this.callsInTransactions = new CallsInTransactions(time, log);
        this.deadLetters = new DeadLetters(time, new SinkLogger("io.actorboot.DeadLetters", sinks));
        this.callTimeoutNanos = Nanos.of(callTimeout);
    }

    long nextId() {
        return ids.incrementAndGet();
    }

    /** Reports an effect to the test, if there is one. */
    public void reportToTest(
            Tap.Kind kind, @Nullable LocalProcess actor, @Nullable Watchable target, @Nullable Object value) {
        if (hooks != null) {
            hooks.happened(kind, actor, target, value);
        }
    }

    /** Lets a test run other processes at this point, as other threads might. Never call it under a lock. */
    public void interleave() {
        if (sequencer != null) {
            sequencer.interleave();
        }
    }

    /** Returns a future that a thread may block on, even on a node that a test runs step by step. */
    public <T extends @Nullable Object> CompletableFuture<T> newFuture() {
        return sequencer == null ? new CompletableFuture<>() : sequencer.newFuture();
    }

    public LongAdder failedCalls(CallFailure reason) {
        return failedCalls.get(reason.ordinal());
    }

    public ProcessEnv env() {
        return new Environment(
                () -> requireNonNull(settings.get()).env(),
                change -> settings.updateAndGet(before -> before.withEnv(change)));
    }

    /** Converts a reply of a registered {@link AsyncType} to a stage. Any other reply is returned unchanged. */
    public @Nullable Object asStage(@Nullable Object reply) {
        for (AsyncType async : asyncTypes) {
            if (reply != null && async.type().isInstance(reply)) {
                return async.toStage(reply);
            }
        }
        return reply;
    }

    /** Runs code outside every process. */
    public void execute(Runnable code) {
        scheduler.execute(() -> {
            Mdc.leaveProcess();
            try {
                code.run();
            } finally {
                ContextPropagation present = propagation;
                Runner runner = Runner.current();
                if (present != null && runner != null) {
                    present.leave(null, Turn.of(runner));
                }
            }
        });
    }

    public ActorRef ref(Address address) {
        if (address instanceof Address.Key key) {
            return ref(key.owner()).forKey(key.key());
        }
        if (!address.node().equals(name)) {
            return extensions.refOnOtherNode(this, address);
        }
        if (address instanceof Address.Pid pid) {
            LocalProcess process = pid.incarnation() == incarnation ? processes.get(pid.id()) : null;
            return process == null || process.kind.isAuxiliary() ? new DeadRef(this, pid) : process.self;
        }
        if (address instanceof Address.Alias alias && alias.incarnation() == incarnation) {
            LocalProcess auxiliary = processes.get(alias.id());
            if (auxiliary != null && auxiliary.kind.isAuxiliary()) {
                return auxiliary.self;
            }
        }
        return new NamedRef(this, address);
    }

    /** Returns the classes of the actors that have run. */
    public Stream<Class<?>> actorClasses() {
        return kinds.values().stream().map(ActorKind::type);
    }

    /** Returns the ref that stands for every sender that is not a process. No process has the number 0. */
    public Ref externalSender() {
        return new DeadRef(this, new Address.Pid(name, incarnation, 0));
    }

    /**
     * From now on, only this node's own processes, and code chained on their futures, may send to the node or spawn on
     * it.
     */
    public void beginClosing() {
        closing = true;
    }

    public boolean isClosing() {
        return closing;
    }

    public boolean refusesSender(@Nullable LocalProcess sender) {
        return (sender == null || sender.runtime != this) && closing && !scheduler.ownsCurrentThread();
    }

    /**
     * Records that the closing node has become quiet. Messages queued from now on come from processes that are
     * stopping.
     */
    public void markDrained() {
        drained = true;
    }

    public boolean isDrained() {
        return drained;
    }

    /** From now on, every spawn is refused. */
    public void beginKilling() {
        killing = true;
    }

    public boolean isKilling() {
        return killing;
    }
}
