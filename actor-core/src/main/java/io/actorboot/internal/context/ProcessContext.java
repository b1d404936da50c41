package io.actorboot.internal.context;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.Actor;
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
import io.actorboot.cluster.Group;
import io.actorboot.internal.logging.LocalProcessLogger;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.meta.MetaProcesses;
import io.actorboot.internal.process.ChildSlot;
import io.actorboot.internal.process.ChildSupervision;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.Environment;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.ProcessTimer;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Spawning;
import io.actorboot.internal.process.Startup;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.TestHooks;
import io.actorboot.internal.process.WatchTarget;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.remote.RemoteSendSettings;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.topic.TopicRef;
import io.actorboot.internal.topic.Topics;
import io.actorboot.io.MetaProcess;
import io.actorboot.log.ProcessLogger;
import io.actorboot.remote.RemoteSends;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.RuntimeRequest;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.testing.Tap;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What an actor sees of its process. Each method checks the calling thread, and then delegates. */
public final class ProcessContext implements ActorContext, ProcessSpi, Supervision.Provider {

    private final LocalProcess process;

    public ProcessContext(LocalProcess process) {
        this.process = process;
    }

    public static ActorContext current() {
        ActorContext context = currentOrNull();
        if (context == null) {
            throw new IllegalStateException("ActorContext.current() works only in an actor's callback, and "
                    + Thread.currentThread() + " is in none");
        }
        return context;
    }

    public static @Nullable ProcessContext currentOrNull() {
        LocalProcess process = LocalProcess.runningOn(Runner.current());
        return process == null || process.kind().isAuxiliary() ? null : (ProcessContext) process.context;
    }

    /** Returns the current envelope, or throws if the running callback is not handling a message. */
    private Envelope message(String action) {
        Envelope current = requireNonNull(process.checkActive(action).currentEnvelope());
        if (SystemMessage.payloadOf(current.message()) == null || current.message() instanceof ExecutorTask) {
            throw new IllegalStateException(process + " cannot " + action + " here: it is handling no message");
        }
        return current;
    }

    @Override
    public ActorNode node() {
        return process.checkInCallback().runtime.node;
    }

    @Override
    public ActorRef self() {
        return process.checkInCallback().self;
    }

    @Override
    public ActorRef sender() {
        ActorRef sender =
                requireNonNull(process.checkInCallback().currentEnvelope()).sender();
        return sender != null ? sender : process.runtime.externalSender();
    }

    @Override
    public Optional<ActorRef> parent() {
        return Optional.ofNullable(process.checkInCallback().parentRef());
    }

    @Override
    public Address addressedAs() {
        Address address =
                requireNonNull(process.checkInCallback().currentEnvelope()).addressedTo();
        return address != null ? address : process.self.address();
    }

    @Override
    public List<Object> args() {
        return process.checkInCallback().options.args();
    }

    @Override
    public ProcessEnv env() {
        process.checkInCallback();
        return new Environment(() -> process.checkInCallback().settings().env(), change -> {
            process.checkActive("change its environment");
            process.changeSettings(before -> before.withEnv(change));
        });
    }

    @Override
    public String key() {
        ChildSlot slot = process.checkInCallback().slot;
        String key = slot == null ? null : slot.key();
        if (key == null) {
            throw new IllegalStateException(process + " has no key: only the processes of a keyed actor do");
        }
        return key;
    }

    @Override
    public long fencingToken() {
        ChildSlot slot = process.checkInCallback().slot;
        return slot == null ? 0 : slot.fencingToken();
    }

    @Override
    public Election joinElection(String name) {
        process.checkActive("join an election");
        return ClusterSpi.of(process.runtime.node).join(this, name);
    }

    @Override
    public Consumer<Object> notifier() {
        return notice -> ChildSupervision.sendNotice(process, notice);
    }

    @Override
    public ProcessLogger log() {
        return LocalProcessLogger.of(process.checkInCallback());
    }

    @Override
    public ProcessSignals signals() {
        return new SignalSettings(process.checkInCallback());
    }

    @Override
    public Budget budget() {
        return process.checkInCallback().attachment(ProcessBudget.class, () -> new ProcessBudget(process));
    }

    @Override
    public RemoteSends remoteSends() {
        return process.checkInCallback().attachment(RemoteSendSettings.class, () -> new RemoteSendSettings(process));
    }

    @Override
    public void heartbeat() {
        process.checkInCallback().turn().heartbeat();
    }

    @Override
    public TopicPublisher registerTopic(String name, TopicOptions options) {
        return Topics.of(process.runtime).register(process.checkActive("register a topic"), name, options);
    }

    @Override
    public ProcessAddresses addresses() {
        return new AddressSettings(process.checkInCallback());
    }

    @Override
    public Executor executor() {
        return task -> ExecutorTask.submit(process, task);
    }

    @Override
    public <T extends @Nullable Object> void pipeToSelf(
            CompletionStage<T> stage, BiFunction<? super @Nullable T, @Nullable Throwable, Object> toMessage) {
        process.checkInCallback();
        requireNonNull(toMessage, "toMessage");
        var unused = stage.whenComplete((value, thrown) -> {
            Throwable failure =
                    thrown instanceof CompletionException ? requireNonNullElse(thrown.getCause(), thrown) : thrown;
            PipedResult.send(process, failure == null ? value : failure, () -> toMessage.apply(value, failure));
        });
    }

    @Override
    public ActorRef spawn(ActorFactory factory, SpawnOptions options) {
        return Spawning.spawn(process.runtime, process.checkActive("spawn"), factory, options);
    }

    @Override
    public ActorRef spawn(String factoryName, SpawnOptions options) {
        return spawn(Spawning.factory(process.checkActive("spawn").runtime, factoryName), options);
    }

    @Override
    public ActorRef spawnMeta(MetaProcess meta) {
        return MetaProcesses.spawn(process.checkActive("spawn a meta-process"), meta);
    }

    @Override
    public Reply deferReply() {
        Object message = message("defer a reply").message();
        if (message instanceof PendingCall call) {
            return call.deferReply(process);
        }
        if (process.turn().isReplyDropped()) {
            return DroppedReply.INSTANCE;
        }
        throw new IllegalStateException(process + " cannot defer a reply: "
                + Formatting.typeOf(SystemMessage.payloadOf(message)) + " was sent, not called");
    }

    @Override
    public Delivery forward(ActorRef target) {
        Envelope current = message("forward");
        if (SystemMessage.payloadOf(current.message()) instanceof RuntimeRequest) {
            throw new IllegalStateException(process + " cannot forward Connected: the connection is its own. "
                    + "Pass the connection's ref on in a message instead.");
        }
        return MessageDelivery.forward(process, current, Ref.of(target));
    }

    @Override
    public void unhandled() {
        process.checkActive("mark a message unhandled").turn().markUnhandled();
    }

    @Override
    public void link(Watchable target) {
        watch("link to", target, true, Lane.URGENT);
    }

    @Override
    public void unlink(Watchable target) {
        process.checkActive("unlink");
        WatchTarget.of(target).unlink(process);
        process.runtime.reportToTest(Tap.Kind.UNLINK, process, target, target);
    }

    @Override
    public void monitor(Watchable target, MessagePriority priority) {
        watch("monitor", target, false, Lane.of(requireNonNull(priority, "priority")));
    }

    @Override
    public void demonitor(Watchable target) {
        Watching.remove(process.checkActive("demonitor"), target, false);
        process.runtime.reportToTest(Tap.Kind.DEMONITOR, process, target, target);
    }

    private void watch(String action, Watchable given, boolean isLink, Lane lane) {
        TestHooks hooks = process.runtime.hooks;
        Watchable target = hooks == null ? given : hooks.asSeenBy(process, given);
        requireNonNull(target, "target");
        process.checkActive(action
                + (target instanceof TopicRef ? " a topic" : target instanceof Group ? " a group" : " a process"));
        process.runtime.reportToTest(isLink ? Tap.Kind.LINK : Tap.Kind.MONITOR, process, target, target);
        WatchTarget.of(target).watch(process, isLink, lane);
    }

    @Override
    public void trapExits(boolean trap) {
        process.checkActive("trap exits").setTrapsExits(trap);
    }

    @Override
    public void setSendPriority(MessagePriority priority) {
        process.checkInCallback().setSendPriority(requireNonNull(priority, "priority"));
    }

    @Override
    public Cancellable sendAfter(Duration delay, ActorRef target, Object message) {
        // A deadline that has just passed gives a negative delay, and is due now.
        long nanos = delay.isNegative() ? 0 : Nanos.of(delay);
        return ProcessTimer.start(process.checkActive("start a timer"), nanos, 0, Ref.of(target), message);
    }

    @Override
    public Cancellable sendEvery(Duration period, ActorRef target, Object message) {
        long nanos = Nanos.of(Checks.positive(period, "period"));
        return ProcessTimer.start(process.checkActive("start a timer"), nanos, nanos, Ref.of(target), message);
    }

    @Override
    public void stop(ExitStatus status) {
        process.checkActive("stop").stopAfterCallback(requireNonNull(status, "status"));
    }

    @Override
    public void follow(Topic topic) {
        Topics.of(process.runtime).follow(process.checkActive("subscribe"), (TopicRef) topic);
    }

    @Override
    public void onRelease(Object key, Runnable action) {
        process.checkActive("register a release action").onRelease(key, action);
    }

    @Override
    public void headApplication(String name, Map<String, Object> env) {
        process.checkActive("head an application").changeSettings(before -> before.asApplicationHead(name, env));
    }

    @Override
    public void reject(Exception rejection) {
        Envelope current = message("reject");
        process.turn().markRejected(rejection);
        if (current.message() instanceof PendingCall call) {
            call.rejectInHandler(process, rejection);
        } else {
            Dispatch.deadLetter(process, current, DeadLetter.Reason.REJECTED);
        }
    }

    @Override
    public void lostInCommit(SendGate.Effect effect) {
        Address target = effect.target() instanceof ActorRef ref ? ref.address() : process.self.address();
        process.runtime.deadLetters.record(effect.message(), process.self, target, DeadLetter.Reason.COMMIT_UNKNOWN);
    }

    @Override
    public void dropReply() {
        process.checkInCallback().turn().dropReply();
    }

    @Override
    public Actor actor() {
        return process.actor();
    }

    @Override
    public NodeSpi nodeSpi() {
        return NodeSpi.of(process.runtime.node);
    }

    @Override
    public @Nullable Address lastingAddress() {
        String name = process.name();
        return process.slot != null
                ? process.slot.address()
                : name == null ? null : new Address.Name(process.runtime.name, name);
    }

    @Override
    public Duration startTimeout() {
        return process.options.startTimeout().orElse(Startup.DEFAULT_TIMEOUT);
    }

    @Override
    public Consumer<ExitStatus> stopper() {
        return status -> MessageDelivery.force(
                process, Lane.URGENT, SystemMessage.notice(null, (receiver, envelope) -> receiver.end(status)), null);
    }

    @Override
    public boolean wasKilled() {
        return process.wasKilled();
    }

    @Override
    public Handling handling() {
        return Dispatch.handling(process);
    }

    @Override
    public void requireReturnedReply(@Nullable String reason) {
        process.turn().requireReturnedReply(reason);
    }

    @Override
    public Supervision supervision() {
        return new ChildSupervision(process.checkInCallback());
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
        public void onCancel(Runnable action) {}

        @Override
        public boolean isAwaited() {
            return false;
        }
    }
}
