package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.ProcessSignal;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.AddressRef;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.spi.transport.NodeRequest;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The ref of an address on another node. It is its own view, so that a local send needs only one look to rule it out.
 */
public final class RemoteRef extends AddressRef.WithSettings {

    private final boolean ordered;

    /** Saves the look-up for as long as the connection lasts. */
    private volatile @Nullable Session cached;

    public RemoteRef(NodeRuntime runtime, Address address) {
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
    public RemoteRef onSameNode(Address other) {
        RemoteRef ref = new RemoteRef(runtime, other);
        ref.cached = session();
        return ref;
    }

    /** As its node knows it. */
    ActorRef mapped() {
        return session().mapped(this);
    }

    public Session session() {
        Session session = cached;
        if (session == null || session.isLost()) {
            session = SessionTable.of(runtime).to(address.node());
            cached = session;
        }
        return session;
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return OutboundDispatcher.offer(this, lane, envelope, null);
    }

    @Override
    public DeliveryResult admit(Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        return OutboundDispatcher.admit(this, lane, envelope, origin);
    }

    @Override
    public boolean mayLeaveNode() {
        return true;
    }

    @Override
    public boolean onThisNode() {
        return false;
    }

    @Override
    public void exit(ExitStatus status, @Nullable LocalProcess sender) {
        RemoteRef node = itsNode();
        Envelope request =
                MessageDelivery.wrap(new NodeRequest.SendExit(mapped(), status), sender, node, Runner.current());
        MessageDelivery.deliver(node, Lane.URGENT, request, sender, null);
    }

    @Override
    public void kill(ExitStatus status) {
        signal(ProcessSignal.KILL, false);
    }

    @Override
    public int signal(ProcessSignal signal, boolean wholeTree) {
        return (int) askNode(new NodeRequest.Signal(mapped(), signal, wholeTree));
    }

    @Override
    public CompletableFuture<ExitStatus> whenExited() {
        return RemoteWatching.whenExited(this);
    }

    @Override
    public Map<String, String> inspect(List<String> keys) {
        Map<String, String> entries = new LinkedHashMap<>();
        ((Map<?, ?>) askNode(new NodeRequest.Inspect(mapped(), keys)))
                .forEach((key, value) -> entries.put(String.valueOf(key), String.valueOf(value)));
        return Collections.unmodifiableMap(entries);
    }

    private Object askNode(NodeRequest request) {
        return requireNonNull(itsNode().withSettings(null, timeoutNanos).call(request, Object.class));
    }

    /** Blocks until another node has answered a request, for at most the call time-out and the extra time. */
    static @Nullable Object ask(NodeRuntime runtime, String node, NodeRequest request, Duration extraTime) {
        return ofNode(runtime, node)
                .withSettings(null, runtime.callTimeoutNanos + extraTime.toNanos())
                .call(request, Object.class);
    }

    @Override
    public void watchAs(Ref named, LocalProcess watcher, boolean isLink, Lane lane) {
        if (isLink && named == this) {
            ForeignLinks.link(watcher, this, lane);
        } else {
            RemoteWatching.add(watcher, named, isLink, lane);
        }
    }

    @Override
    public void unlink(LocalProcess watcher) {
        ForeignLinks.unlink(watcher, this);
    }

    @Override
    public String describeFailedCall(Object request) {
        return request instanceof NodeRequest own
                ? "could not " + own.describe() + " on " + this + ": "
                : super.describeFailedCall(request);
    }

    @Override
    public Ref withSettings(@Nullable MessagePriority priority, long timeoutNanos) {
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
    public Ref withoutSettings() {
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
