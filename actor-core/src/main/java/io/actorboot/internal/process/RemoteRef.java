package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.MessagePriority;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.remote.BadMessageException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The ref of an address on another node. It is its own view, so that a local send needs only one look to rule it out.
 */
final class RemoteRef extends OutboundRef {

    private final boolean ordered;

    /** Saves the look-up for as long as the connection lasts. */
    private volatile @Nullable Session cached;

    RemoteRef(NodeRuntime runtime, Address address) {
        this(runtime, address, null, runtime.callTimeoutNanos, true);
    }

    private RemoteRef(
            NodeRuntime runtime,
            Address address,
            @Nullable MessagePriority priority,
            long timeoutNanos,
            boolean ordered) {
        super(runtime, address, priority, timeoutNanos);
        this.ordered = ordered;
    }

    /** Where errands go. No node has the incarnation 0. */
    static RemoteRef ofNode(NodeRuntime runtime, String node) {
        return new RemoteRef(runtime, new Address.Pid(node, 0, 0));
    }

    RemoteRef itsNode() {
        return ofNode(runtime, address.node());
    }

    boolean isNode() {
        return address instanceof Address.Pid pid && pid.incarnation() == 0 && pid.id() == 0;
    }

    boolean isOrdered() {
        return ordered;
    }

    /** The ref of another address on the same node, which need not look for the connection. */
    RemoteRef beside(Address other) {
        RemoteRef ref = new RemoteRef(runtime, other);
        ref.cached = session();
        return ref;
    }

    /** As its node knows it. */
    ActorRef mapped() {
        return session().mapped(this);
    }

    Session session() {
        Session session = cached;
        if (session == null || session.isLost()) {
            session = runtime.sessions.to(address.node());
            cached = session;
        }
        return session;
    }

    @Override
    Delivery offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        try {
            return OutboundDispatcher.offer(session(), this, lane, envelope, null);
        } catch (BadMessageException e) {
            return Delivery.NO_CONNECTION; // only a fallback is offered mail this way, and that is then a dead letter
        }
    }

    @Override
    public CompletableFuture<Delivery> sendConfirmed(Object message) {
        return ConfirmedMail.send(this, message);
    }

    @Override
    Delivery post(Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        return OutboundDispatcher.post(this, lane, envelope, origin);
    }

    @Override
    Ref view(@Nullable MessagePriority priority, long timeoutNanos) {
        return new RemoteRef(runtime, address, priority, timeoutNanos, ordered);
    }

    @Override
    public ActorRef unordered() {
        return new RemoteRef(runtime, address, priority, timeoutNanos, false);
    }

    @Override
    public ActorRef forKey(String key) {
        return new RemoteRef(runtime, new Address.Key(address, key), priority, timeoutNanos, ordered);
    }

    @Override
    Ref plain() {
        return priority == null && timeoutNanos == runtime.callTimeoutNanos && ordered
                ? this
                : new RemoteRef(runtime, address);
    }

    @Override
    public String toString() {
        if (isNode()) {
            return address.node();
        }
        boolean namesItsNode = address instanceof Address.Pid || address instanceof Address.Alias;
        return namesItsNode ? address.toString() : address + " on " + address.node();
    }
}
