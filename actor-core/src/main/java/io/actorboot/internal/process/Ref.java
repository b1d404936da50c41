package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.ProcessSignal;
import io.actorboot.Request;
import io.actorboot.SpawnOptions;
import io.actorboot.Watchable;
import io.actorboot.internal.contract.ContractProxy;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.watch.Watchers;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The base of every {@link ActorRef}.
 *
 * <p>The public methods of a ref, such as send and call, are written once here. A subclass supplies only the way to its
 * target: {@link #offer} takes an envelope there, and {@link #process} finds the process, if it is on this node.
 * {@link PidRef} holds its process. {@link NamedRef} and {@link KeyRef} look it up for each message. {@link DeadRef}
 * has none, and {@link RefView} adds a priority or a time-out to another ref.
 *
 * <p>The kernel never tests for the class of a ref. A ref to another node is a subclass outside the kernel, which
 * overrides the operations that must cross the network. A {@link Router} may serve a local address from another node,
 * and {@link #located} then returns the ref to use. Two refs are equal if their addresses are equal.
 */
public abstract class Ref implements ActorRef, WatchTarget {

    public static Ref of(Watchable target) {
        if (requireNonNull(target, "target") instanceof Ref ref) {
            return ref;
        }
        throw new IllegalArgumentException(target.getClass().getName() + " is not a ref that a node has made");
    }

    public abstract NodeRuntime runtime();

    /** Puts the envelope in the target's mailbox, and schedules the target. A forced envelope ignores the capacity. */
    public abstract DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner);

    /**
     * Like {@link #offer}, for a message that has just been sent. The mailbox's capacity applies, and a closing node
     * takes messages only from its own processes.
     *
     * @param origin the process on whose behalf the message is delivered
     */
    public DeliveryResult admit(Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        return runtime().refusesSender(origin) ? DeliveryResult.NODE_CLOSING : offer(lane, envelope, false, runner);
    }

    /** Returns the process that has this address now, if there is one. The process of a pid may be dead. */
    public abstract @Nullable LocalProcess process();

    /** Returns the binding of this name or alias, or null if there is none. */
    public @Nullable NameBinding<LocalProcess> binding() {
        return null;
    }

    /** Returns the address to record in an envelope. It is null for a pid, which the receiver knows anyway. */
    public @Nullable Address namedAddress() {
        return null;
    }

    /** Returns the watchers of this address, or null if there is nothing to watch. */
    public @Nullable Watchers watchers() {
        NameBinding<LocalProcess> binding = binding();
        if (binding != null && distributingRouter() == null) {
            return binding.watchers();
        }
        LocalProcess process = watchedProcess();
        return process == null ? null : process.watchers();
    }

    /** Explains why this address has refused a message as {@link DeliveryResult#CLOSED}. */
    public Failure whyMissing() {
        LocalProcess process = process();
        return Failure.ended(process != null && process.isEnding() ? process.exitStatus() : null);
    }

    /** Returns the options of the mailbox at this address, or of the reservation that stands in for the mailbox. */
    SpawnOptions mailboxOptions() {
        LocalProcess process = process();
        NameBinding<LocalProcess> binding = binding();
        SpawnOptions reserved = binding == null ? null : binding.reservedFor();
        return process != null ? process.options : requireNonNullElse(reserved, SpawnOptions.defaults());
    }

    /** Returns the router that the messages for this address pass, if there is one. */
    @Nullable
    Router router() {
        LocalProcess process = process();
        return process == null ? null : process.router();
    }

    /** Returns the router of this address only if it may pass the messages to another node. */
    private @Nullable Router distributingRouter() {
        Address named = namedAddress();
        Router router = named == null ? null : router();
        return named != null && router != null && router.distributes(named) ? router : null;
    }

    /** Returns false if the address belongs to another node. */
    public boolean onThisNode() {
        return true;
    }

    /** Returns whether a message that is sent to this ref may go to another node. */
    public boolean mayLeaveNode() {
        return distributingRouter() != null;
    }

    /**
     * Returns whether a confirmed message to this ref needs a {@link Receipt}, because the result of {@link #offer} may
     * not be the answer of the mailbox that finally gets the message.
     */
    public boolean needsReceipt() {
        return mayLeaveNode();
    }

    /**
     * Returns the process that a watch or a signal is meant for. If a router distributes this address, as for a
     * singleton, the result is the router's child, and not the owner that holds the name on every node.
     */
    public final @Nullable LocalProcess watchedProcess() {
        Router router = distributingRouter();
        return router == null ? process() : router.childAt(address());
    }

    /** Returns the process of this node that must make progress before a message for this address is handled. */
    final @Nullable LocalProcess responsibleProcess() {
        NameBinding<LocalProcess> binding = binding();
        return binding == null || distributingRouter() != null ? watchedProcess() : binding.responsibleProcess();
    }

    /** Returns this ref or, if another node serves the address now, the ref of the address on that node. */
    public final Ref located() {
        Router router = distributingRouter();
        Ref there = router == null ? null : router.locate(address());
        return there == null ? this : there.withSettings(priority(), ownTimeoutNanos());
    }

    /** Returns this ref without a time-out or priority of its own. */
    public Ref withoutSettings() {
        return this;
    }

    @Nullable
    MessagePriority priority() {
        return null;
    }

    /** Returns the time-out that this ref has been given, or 0 if it has none. */
    public long ownTimeoutNanos() {
        return 0;
    }

    public final long timeoutNanos() {
        long own = ownTimeoutNanos();
        return own > 0 ? own : runtime().callTimeoutNanos;
    }

    /** Returns this ref with the given priority and time-out. With a time-out of 0, that of the node applies. */
    public Ref withSettings(@Nullable MessagePriority priority, long timeoutNanos) {
        return new RefView(withoutSettings(), priority, timeoutNanos);
    }

    final Lane laneFor(@Nullable LocalProcess sender) {
        MessagePriority own = priority();
        if (own != null) {
            return Lane.of(own);
        }
        return sender == null ? Lane.MAIN : Lane.of(sender.sendPriority);
    }

    // The next operations act on this node. Call them on the ref that located() returns, whose class may override them.

    public void exit(ExitStatus status, @Nullable LocalProcess sender) {
        Exit exit = new Exit(sender == null ? runtime().externalSender() : sender.self, status);
        LocalProcess process = Exits.findForSignal(this, exit);
        if (process != null) {
            Exits.sendSignal(process, exit, Exits.Origin.of(sender, process));
        }
        runtime().interleave();
    }

    public void kill(ExitStatus status) {
        LocalProcess process = Exits.findForSignal(this, new Exit(runtime().externalSender(), status));
        if (process != null) {
            Exits.kill(process, status, false);
        }
        runtime().interleave();
    }

    /** Sends a signal to the process, or to the process and all its descendants. Returns how many got it. */
    public int signal(ProcessSignal signal, boolean wholeTree) {
        return Signals.signalHere(this, signal, wholeTree);
    }

    public CompletableFuture<ExitStatus> whenExited() {
        return Watching.whenExitedHere(this);
    }

    public Map<String, String> inspect(List<String> keys) {
        return runtime().extensions.inspect(this, keys);
    }

    /** Watches this ref's process. The notice will show {@code named}, which is the ref that the watcher asked for. */
    public void watchAs(Ref named, LocalProcess watcher, boolean isLink, Lane lane) {
        if (!Watching.add(watcher, named, isLink, lane)) {
            throw named.missing(isLink ? "link to" : "monitor");
        }
    }

    @Override
    public void watch(LocalProcess watcher, boolean isLink, Lane lane) {
        located().watchAs(this, watcher, isLink, lane);
    }

    @Override
    public final Object watchKey() {
        return address();
    }

    /** Returns the exception for an action that needs a process at this address. */
    public final RuntimeException missing(String action) {
        return withoutSettings().whyMissing().toException("cannot " + action + " " + this + ": ");
    }

    /** Returns the start of the error message for a call to this ref that has failed. */
    public String describeFailedCall(Object request) {
        return "call " + Formatting.typeOf(request) + " to " + this + " failed: ";
    }

    @Override
    public final Delivery send(Object message) {
        requireNonNull(message, "message");
        Runner runner = Runner.current();
        return MessageDelivery.sendAs(MessageDelivery.senderOn(runner), this, message, runner);
    }

    @Override
    public CompletableFuture<Delivery> sendConfirmed(Object message) {
        return needsReceipt()
                ? TrackedMessage.sendConfirmed(this, message)
                : CompletableFuture.completedFuture(send(message));
    }

    @Override
    public ActorRef unordered() {
        return this;
    }

    @Override
    @SuppressWarnings({"unchecked", "NullAway"}) // the request's type says what the reply is
    public final <R extends @Nullable Object> R call(Request<R> request) {
        return (R) Calls.call(this, request, Object.class);
    }

    @Override
    @SuppressWarnings({"unchecked", "NullAway"}) // checked against the class; null only if the handler says so
    public final <R> R call(Object request, Class<R> replyType) {
        return (R) Calls.call(this, request, replyType);
    }

    @Override
    @SuppressWarnings({"unchecked", "NullAway"})
    public final <R extends @Nullable Object> CompletableFuture<R> callAsync(Request<R> request) {
        return (CompletableFuture<R>) Calls.callAsync(this, request, Object.class, null);
    }

    @Override
    @SuppressWarnings({"unchecked", "NullAway"})
    public final <R> CompletableFuture<R> callAsync(Object request, Class<R> replyType) {
        return (CompletableFuture<R>) Calls.callAsync(this, request, replyType, null);
    }

    @Override
    public final <C> C as(Class<C> contract) {
        return ContractProxy.of(this, ownTimeoutNanos() > 0, contract, runtime().asyncTypes);
    }

    @Override
    public final ActorRef withTimeout(Duration timeout) {
        return withSettings(priority(), Nanos.of(Checks.positive(timeout, "call time-out")));
    }

    @Override
    public final ActorRef withPriority(MessagePriority priority) {
        return withSettings(requireNonNull(priority, "priority"), ownTimeoutNanos());
    }

    @Override
    public ActorRef forKey(String key) {
        Ref keyed = new KeyRef(withoutSettings(), new Address.Key(address(), key));
        return withoutSettings() == this ? keyed : new RefView(keyed, priority(), ownTimeoutNanos());
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other == this || (other instanceof Ref that && address().equals(that.address()));
    }

    @Override
    public final int hashCode() {
        return address().hashCode();
    }

    @Override
    public String toString() {
        return address().toString();
    }
}
