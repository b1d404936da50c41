package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.ProcessSignal;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.AddressRef;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.TrackedMessage;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.topic.EventMessage;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.spi.ClientRequest;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The ref of an address on another node. It turns each message or call into a packet, and hands the packet to the
 * {@link Session} with that node. It holds its own priority and time-out, and is never wrapped in another ref.
 */
public final class RemoteRef extends AddressRef.WithSettings {

    /** The entry in a packet's context that marks a message which was held while its shard moved. */
    static final String HELD = "actorboot.held";

    private final boolean ordered;

    /** It is 0 for a name, which outlasts a restart of its node. */
    private final long incarnation;

    /** Saves the look-up of the session for as long as the connection lasts. */
    private volatile @Nullable Session cached;

    public RemoteRef(NodeRuntime runtime, Address address) {
        this(runtime, address, null, 0, true);
    }

    private RemoteRef(
            NodeRuntime runtime, Address address, @Nullable MessagePriority priority, long timeout, boolean ordered) {
        super(runtime, address, priority, timeout);
        this.ordered = ordered;
        this.incarnation = incarnationOf(address);
    }

    private static long incarnationOf(Address address) {
        return switch (address) {
            case Address.Pid pid -> pid.incarnation();
            case Address.Alias alias -> alias.incarnation();
            case Address.Key key -> incarnationOf(key.owner());
            case Address.Name name -> 0;
        };
    }

    private boolean isOfEarlierStart(long present) {
        return present != 0 && present != incarnation;
    }

    /** Returns the ref of the node itself, to which requests are sent. No node has the incarnation 0. */
    static RemoteRef ofNode(NodeRuntime runtime, String node) {
        return new RemoteRef(runtime, new Address.Pid(node, 0, 0));
    }

    private boolean isNode() {
        return address instanceof Address.Pid pid && pid.incarnation() == 0 && pid.id() == 0;
    }

    /** Returns the ref of one key of this keyed actor. The new ref need not look the session up. */
    public RemoteRef keyOnSession(String key) {
        RemoteRef ref = new RemoteRef(runtime, new Address.Key(address, key));
        ref.cached = session();
        return ref;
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
        return offerAs(lane, envelope, null);
    }

    /** A closing node still sends to other nodes. */
    @Override
    public DeliveryResult admit(Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        return offerAs(lane, envelope, origin);
    }

    /** Like {@link #offer}. The origin is the process whose order and compression the packet gets. */
    private DeliveryResult offerAs(Lane lane, Envelope envelope, @Nullable LocalProcess origin) {
        return offerAs(lane, envelope, origin, false);
    }

    /** If the message was held while its shard moved, the other node lets it into a full mailbox. */
    public DeliveryResult offerAs(Lane lane, Envelope envelope, @Nullable LocalProcess origin, boolean wasHeld) {
        if (SystemMessage.isCopy(envelope)) {
            return DeliveryResult.refused(Failure.missing("another node serves it."));
        }
        Session session = session();
        if (incarnation != 0 && isOfEarlierStart(session.incarnation())) {
            return DeliveryResult.refused(Failure.earlierStart(address.node()));
        }
        Object message = envelope.message();
        ActorRef from = envelope.sender();
        ActorRef to = isNode() ? null : session.mapped(this);
        if (to != null && runtime.trace.isOn()) {
            String type = SystemMessage.typeOf(envelope);
            runtime.trace.trace(
                    "{} from {} is routed to {} on {}", type, requireNonNullElse(from, "outside"), to, session.name());
        }
        Map<String, String> context;
        try {
            context = ContextPropagation.export(envelope.context());
        } catch (BadMessageException e) {
            return DeliveryResult.refused(Failure.badMessage(String.valueOf(e.getMessage())));
        }
        if (wasHeld) {
            context = new LinkedHashMap<>(context);
            context.put(HELD, "");
        }
        long order = ordered ? Session.orderOf(origin) : runtime.time.random().nextLong(1L << 62);
        Compression compression = RemoteSendSettings.compressionOf(origin);
        if (message instanceof PendingCall call) {
            if (call.payload() instanceof ClientRequest && session.hasConnected() && !session.hasRevisionOne()) {
                return DeliveryResult.refused(session.lacksFeature("routes with a group"));
            }
            call.markLeftNode();
            long id = session.requests.addUnsent(call);
            Packet packet = new Packet.Call(id, call.deadline, from, to, lane.priority(), context, call.payload());
            boolean isAccepted = false;
            try {
                DeliveryResult result = session.trySend(packet, order, compression);
                isAccepted = result.isAccepted();
                return result;
            } finally {
                session.requests.sent(id, call, isAccepted);
                if (isAccepted && wasHeld) {
                    session.rerouting.addPassed(id, call);
                }
            }
        }
        Receipt receipt = TrackedMessage.acceptanceReceiptOf(message);
        long id = session.requests.add(receipt);
        Object body = SystemMessage.payloadOf(message);
        Packet packet = new Packet.Send(id, from, to, lane.priority(), message instanceof EventMessage, context, body);
        DeliveryResult result = session.trySend(packet, order, compression);
        if (result.isAccepted() && receipt == null && message instanceof SystemMessage system) {
            system.handedOver();
        }
        return result;
    }

    @Override
    public boolean mayLeaveNode() {
        return true;
    }

    /** A node does not confirm the requests that are sent to the node itself. */
    @Override
    public boolean needsReceipt() {
        return !isNode();
    }

    @Override
    public boolean onThisNode() {
        return false;
    }

    @Override
    public void exit(ExitStatus status, @Nullable LocalProcess sender) {
        RemoteRef node = ofNode(runtime, address.node());
        NodeRequest request = new NodeRequest.SendExit(session().mapped(this), status);
        Envelope envelope = MessageDelivery.wrap(request, sender, node, Runner.current());
        MessageDelivery.deliver(node, Lane.URGENT, envelope, sender, null);
    }

    @Override
    public void kill(ExitStatus status) {
        signal(ProcessSignal.KILL, false);
    }

    @Override
    public int signal(ProcessSignal signal, boolean wholeTree) {
        return (int) askNode(new NodeRequest.Signal(session().mapped(this), signal, wholeTree));
    }

    @Override
    public CompletableFuture<ExitStatus> whenExited() {
        return RemoteWatching.whenExited(this);
    }

    @Override
    public Map<String, String> inspect(List<String> keys) {
        Map<String, String> entries = new LinkedHashMap<>();
        ((Map<?, ?>) askNode(new NodeRequest.Inspect(session().mapped(this), keys)))
                .forEach((key, value) -> entries.put(String.valueOf(key), String.valueOf(value)));
        return Collections.unmodifiableMap(entries);
    }

    private Object askNode(NodeRequest request) {
        return requireNonNull(ask(runtime, address.node(), request, timeoutNanos));
    }

    /** Blocks until another node has answered a request. */
    static @Nullable Object ask(NodeRuntime runtime, String node, NodeRequest request, long timeoutNanos) {
        return ofNode(runtime, node).withSettings(null, timeoutNanos).call(request, Object.class);
    }

    @Override
    public void watchAs(Ref named, LocalProcess watcher, boolean isLink, Lane lane) {
        if (isLink && named == this) {
            ForeignLinks.link(watcher, this, lane);
        } else {
            RemoteWatching.add(watcher, named, this, isLink, lane);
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
        return priority == null && timeoutNanos == 0 && ordered ? this : new RemoteRef(runtime, address);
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
