package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Budget;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.NoSuchActorException;
import io.actorboot.ProcessAddresses;
import io.actorboot.ProcessEnv;
import io.actorboot.ProcessSignals;
import io.actorboot.Reply;
import io.actorboot.SpawnOptions;
import io.actorboot.Topic;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.Watchable;
import io.actorboot.cluster.Election;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.io.MetaProcess;
import io.actorboot.log.ProcessLogger;
import io.actorboot.remote.RemoteSends;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.testing.Tap;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What an actor sees of its process. It checks who is asking, and leaves the work to the other classes here. */
public final class ProcessContext implements ActorContext, ProcessSpi, Supervision.Provider {

    private final LocalProcess process;

    ProcessContext(LocalProcess process) {
        this.process = process;
    }

    public static ActorContext current() {
        LocalProcess process = LocalProcess.on(Runner.current());
        if (process == null || process.kind.isMeta()) {
            throw new IllegalStateException("ActorContext.current() works only in an actor's callback, and "
                    + Thread.currentThread() + " is in none");
        }
        return process.context;
    }

    /** The process, for a method that only reads. */
    LocalProcess owned() {
        Runner runner = process.runner();
        if (runner == null || runner.thread() != Thread.currentThread()) {
            throw new IllegalStateException("the context of " + process + " works only in that process's callbacks. "
                    + "From other threads, send to its ref or use ctx.executor().");
        }
        if (process.phase() == LocalProcess.Phase.ENDING || process.isReleased()) {
            throw new IllegalStateException(process + " " + (process.wasKilled() ? "was killed" : "has ended")
                    + ", so its context refuses everything");
        }
        return process;
    }

    /** The process, for a method that {@code onStop} may not use. */
    LocalProcess active(String action) {
        if (owned().phase() == LocalProcess.Phase.STOPPING) {
            throw notInOnStop(process, action);
        }
        return process;
    }

    static IllegalStateException notInOnStop(LocalProcess process, String action) {
        return new IllegalStateException(process + " cannot " + action + " in onStop: only sending and logging work");
    }

    /** The envelope of a callback that has a message. */
    private Envelope message(String action) {
        Envelope current = requireNonNull(active(action).current());
        if (SystemMessage.payloadOf(current.message()) == null || current.message() instanceof ExecutorTask) {
            throw new IllegalStateException(process + " cannot " + action + " here: it is handling no message");
        }
        return current;
    }

    @Override
    public ActorNode node() {
        return owned().runtime.node;
    }

    @Override
    public ActorRef self() {
        return owned().self;
    }

    @Override
    public ActorRef sender() {
        ActorRef sender = requireNonNull(owned().current()).sender();
        return sender != null ? sender : process.runtime.outsider();
    }

    @Override
    public Optional<ActorRef> parent() {
        LocalProcess parent = owned().parent();
        return Optional.ofNullable(parent != null ? parent.self : RemoteSpawns.parentOf(process));
    }

    @Override
    public Address addressedAs() {
        Address via = requireNonNull(owned().current()).via();
        return via != null ? via : process.self.address();
    }

    @Override
    public List<Object> args() {
        return owned().options.args();
    }

    @Override
    public ProcessEnv env() {
        owned();
        return new Environment(
                () -> owned().heritage.env(),
                change -> active("change its environment").changeHeritage(before -> before.withEnv(change)));
    }

    @Override
    public String key() {
        if (owned().seat instanceof KeySlot seat && !seat.isSingleton()) {
            return seat.address.key();
        }
        throw new IllegalStateException(process + " has no key: only the processes of a keyed actor do");
    }

    @Override
    public long fencingToken() {
        return owned().seat instanceof KeySlot seat ? seat.fencingToken() : 0;
    }

    @Override
    public Election joinElection(String name) {
        return ClusterSpi.of(active("join an election").runtime.node).join(this, name);
    }

    @Override
    public Consumer<Object> notifier() {
        return notice -> ChildSupervision.tell(process, notice);
    }

    @Override
    public ProcessLogger log() {
        return LocalProcessLogger.of(owned());
    }

    @Override
    public ProcessSignals signals() {
        owned();
        return new SignalSettings(this);
    }

    @Override
    public Budget budget() {
        owned();
        return new ProcessBudget(this);
    }

    @Override
    public RemoteSends remoteSends() {
        owned();
        return new RemoteSendSettings(this);
    }

    @Override
    @SuppressWarnings("NonAtomicVolatileUpdate") // only the owner writes it
    public void heartbeat() {
        owned().turn().heartbeats++;
    }

    @Override
    public TopicPublisher registerTopic(String name, TopicOptions options) {
        return process.runtime.topics.register(active("register a topic"), name, options);
    }

    @Override
    public ProcessAddresses addresses() {
        owned();
        return new AddressSettings(this);
    }

    @Override
    public Executor executor() {
        return task -> ExecutorTask.submit(process, task);
    }

    @Override
    public <T extends @Nullable Object> void pipeToSelf(
            CompletionStage<T> stage, BiFunction<? super @Nullable T, @Nullable Throwable, Object> toMessage) {
        PipedResult.pipe(owned(), stage, toMessage);
    }

    @Override
    public ActorRef spawn(ActorFactory factory, SpawnOptions options) {
        return Spawning.spawn(process.runtime, active("spawn"), factory, options);
    }

    @Override
    public ActorRef spawn(String factoryName, SpawnOptions options) {
        return spawn(Spawning.factory(active("spawn").runtime, factoryName), options);
    }

    @Override
    public ActorRef spawnMeta(MetaProcess meta) {
        return MetaProcesses.spawn(active("spawn a meta-process"), meta);
    }

    @Override
    public Reply deferReply() {
        Object message = message("defer a reply").message();
        if (message instanceof PendingCall call) {
            if (!process.turn().answeredElsewhere) {
                process.turn().answeredElsewhere = true;
                call.defer(process);
            }
            return call;
        }
        if (process.turn().replyDropped) {
            return DroppedReply.INSTANCE;
        }
        throw new IllegalStateException(process + " cannot defer a reply: "
                + Formatting.typeOf(SystemMessage.payloadOf(message)) + " was sent, not called");
    }

    @Override
    public Delivery forward(ActorRef target) {
        return MessageDelivery.forward(process, message("forward"), Ref.of(target));
    }

    @Override
    public void unhandled() {
        active("mark a message unhandled").turn().unhandled = true;
    }

    @Override
    public void link(Watchable target) {
        watch("link to", target, true, Lane.URGENT);
    }

    @Override
    public void unlink(Watchable target) {
        ForeignLinks.unlink(active("unlink"), target);
        process.runtime.tell(Tap.Kind.UNLINK, process, target, target);
    }

    @Override
    public void monitor(Watchable target, MessagePriority priority) {
        watch("monitor", target, false, Lane.of(requireNonNull(priority, "priority")));
    }

    @Override
    public void demonitor(Watchable target) {
        Watching.remove(active("demonitor"), target, false);
        process.runtime.tell(Tap.Kind.DEMONITOR, process, target, target);
    }

    private void watch(String action, Watchable given, boolean isLink, Lane lane) {
        TapHooks taps = process.runtime.taps;
        Watchable target = taps == null ? given : taps.asSeenHere(given);
        active(action + (requireNonNull(target, "target") instanceof TopicRef ? " a topic" : " a process"));
        process.runtime.tell(isLink ? Tap.Kind.LINK : Tap.Kind.MONITOR, process, target, target);
        if (isLink && target instanceof RemoteRef remote) {
            ForeignLinks.link(process, remote, lane);
        } else if (RemoteWatching.isRemote(target instanceof Ref ref ? ref.located() : target)) {
            RemoteWatching.add(process, target, isLink, lane);
        } else if (target instanceof TopicRef topic) {
            if (!Watching.subscribe(process, topic, isLink, lane)) {
                throw new NoSuchActorException(
                        "cannot " + action + " " + topic
                                + ": it is not registered. Check the name, and that its owner has started.",
                        null);
            }
        } else if (!Watching.add(process, Ref.of(target), isLink, lane)) {
            throw Watching.missing(action, Ref.of(target));
        }
    }

    @Override
    public void trapExits(boolean trap) {
        active("trap exits").trapsExits = trap;
    }

    @Override
    public void setSendPriority(MessagePriority priority) {
        owned().sendPriority = requireNonNull(priority, "priority");
    }

    @Override
    public Cancellable sendAfter(Duration delay, ActorRef target, Object message) {
        // A deadline that has just passed gives a negative delay, and is due now.
        long nanos = delay.isNegative() ? 0 : Nanos.of(delay);
        return ProcessTimer.start(active("start a timer"), nanos, 0, Ref.of(target), message);
    }

    @Override
    public Cancellable sendEvery(Duration period, ActorRef target, Object message) {
        long nanos = Nanos.of(Checks.positive(period, "period"));
        return ProcessTimer.start(active("start a timer"), nanos, nanos, Ref.of(target), message);
    }

    @Override
    public void stop(ExitStatus status) {
        active("stop").stopAfterCallback(requireNonNull(status, "status"));
    }

    @Override
    public void follow(Topic topic) {
        process.runtime.topics.follow(active("subscribe"), (TopicRef) topic);
    }

    @Override
    public void onRelease(Object thing, Runnable letGo) {
        synchronized (active("hold anything")) {
            process.extras().holdings.put(thing, letGo);
        }
    }

    @Override
    public void headApplication(String name, Map<String, Object> env) {
        active("head an application").changeHeritage(before -> before.heading(name, env));
    }

    @Override
    public void reject(RuntimeException rejection) {
        Envelope current = message("reject");
        if (current.message() instanceof PendingCall call) {
            process.turn().answeredElsewhere = true;
            call.fail(rejection);
        } else {
            Dispatch.deadLetter(process, current, DeadLetter.Reason.REJECTED);
        }
    }

    @Override
    public void dropReply() {
        owned().turn().replyDropped = true;
    }

    @Override
    public Supervision supervision() {
        return new ChildSupervision(owned());
    }

    private enum DroppedReply implements Reply {
        INSTANCE;

        @Override
        public void send(@Nullable Object value) {}

        @Override
        public CompletableFuture<Delivery> sendConfirmed(@Nullable Object value) {
            return CompletableFuture.completedFuture(Delivery.NO_SUCH_ACTOR);
        }

        @Override
        public void fail(Throwable exception) {}

        @Override
        public boolean isAwaited() {
            return false;
        }
    }
}
