package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.MessagePriority;
import io.actorboot.Request;
import io.actorboot.SpawnOptions;
import io.actorboot.Watchable;
import io.actorboot.internal.contract.ContractProxy;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.watch.Watchers;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What all refs share. A subclass knows how to find its process. */
abstract sealed class Ref implements ActorRef
        permits PidRef, NamedRef, KeyRef, DeadRef, RefView, OutboundRef, RemoteSubscriberRef {

    static Ref of(Watchable target) {
        if (requireNonNull(target, "target") instanceof Ref ref) {
            return ref;
        }
        throw new IllegalArgumentException(target.getClass().getName() + " is not a ref that a node has made");
    }

    abstract NodeRuntime runtime();

    /** Puts the envelope in the target's mailbox, and has the target run. */
    abstract Delivery offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner);

    /** The process that has this address now. For a pid, it may be dead. */
    abstract @Nullable LocalProcess process();

    /** The name's or alias's entry in the directory. */
    @Nullable
    NameBinding<LocalProcess> binding() {
        return null;
    }

    /** The address, unless it is a pid, which the receiver knows anyway. */
    @Nullable
    Address via() {
        return null;
    }

    /** The watches on this address, or null if there is nothing to watch. */
    @Nullable
    Watchers watchers() {
        NameBinding<LocalProcess> binding = binding();
        if (binding != null && shards() == null) {
            return binding.watchers();
        }
        LocalProcess process = subject();
        return process == null ? null : process.watchers();
    }

    /** Why this address has refused mail as missing. */
    Failure whyMissing() {
        LocalProcess process = process();
        return Failure.ended(process != null && process.isEnding() ? process.exitStatus() : null);
    }

    /** The settings of the mailbox at this address, or of what stands in for it. */
    SpawnOptions mailboxOptions() {
        LocalProcess process = process();
        NameBinding<LocalProcess> binding = binding();
        SpawnOptions reserved = binding == null ? null : binding.reservedFor();
        return process != null ? process.options : requireNonNullElse(reserved, SpawnOptions.defaults());
    }

    /** What decides the node that this address's mail goes to, if that may be another. */
    final @Nullable ShardTable shards() {
        LocalProcess keyed = plain() instanceof KeyRef key ? key.keyedActor() : process();
        return keyed != null && keyed.kind.routes() && keyed.router() instanceof KeyRouter keys
                ? keys.shardsFor(via())
                : null;
    }

    /** The process that a watch or a signal means. A singleton's name is held by what stands in for it on each node. */
    final @Nullable LocalProcess subject() {
        ShardTable singleton = via() instanceof Address.Name ? shards() : null;
        return singleton == null ? process() : singleton.router.processOf("");
    }

    /** This ref or, for a key or a singleton that is on another node, that node's ref of it. */
    final Ref located() {
        ShardTable shards = via() == null ? null : shards();
        RemoteRef there = shards == null ? null : shards.elsewhere(requireNonNull(via()));
        return there == null ? this : there.view(priority(), timeoutNanos());
    }

    /** This ref without a time-out or priority of its own. */
    Ref plain() {
        return this;
    }

    @Nullable
    MessagePriority priority() {
        return null;
    }

    long timeoutNanos() {
        return runtime().callTimeoutNanos;
    }

    /** This ref with settings of its own. */
    Ref view(@Nullable MessagePriority priority, long timeoutNanos) {
        return new RefView(plain(), priority, timeoutNanos);
    }

    final Lane laneFor(@Nullable LocalProcess sender) {
        MessagePriority own = priority();
        if (own != null) {
            return Lane.of(own);
        }
        return sender == null ? Lane.MAIN : Lane.of(sender.sendPriority);
    }

    @Override
    public final Delivery send(Object message) {
        return MessageDelivery.send(this, requireNonNull(message, "message"));
    }

    @Override
    public CompletableFuture<Delivery> sendConfirmed(Object message) {
        return shards() == null ? CompletableFuture.completedFuture(send(message)) : ConfirmedMail.send(this, message);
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
        return (CompletableFuture<R>) Calls.callAsync(this, request, Object.class);
    }

    @Override
    @SuppressWarnings({"unchecked", "NullAway"})
    public final <R> CompletableFuture<R> callAsync(Object request, Class<R> replyType) {
        return (CompletableFuture<R>) Calls.callAsync(this, request, replyType);
    }

    @Override
    public final <C> C as(Class<C> contract) {
        return ContractProxy.of(this, contract, runtime().asyncTypes);
    }

    @Override
    public final ActorRef withTimeout(Duration timeout) {
        return view(priority(), Nanos.of(Checks.positive(timeout, "call time-out")));
    }

    @Override
    public final ActorRef withPriority(MessagePriority priority) {
        return view(requireNonNull(priority, "priority"), timeoutNanos());
    }

    @Override
    public ActorRef forKey(String key) {
        Ref keyed = new KeyRef(plain(), new Address.Key(address(), key));
        return plain() == this ? keyed : new RefView(keyed, priority(), timeoutNanos());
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
