package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.CallRejectedException;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.Reply;
import io.actorboot.Topic;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Wait;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.EventLoops;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.topic.LocalTopic;
import io.actorboot.internal.topic.TopicRef;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.remote.Flag;
import io.actorboot.remote.PeerInfo;
import io.actorboot.remote.RemoteFailureException;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.RejectionMarker;
import io.actorboot.spi.transport.Connection;
import io.actorboot.spi.transport.ForeignPeer;
import io.actorboot.spi.transport.HandleToken;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import io.actorboot.spi.transport.RemoteFailure;
import io.actorboot.spi.transport.Stack;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * The state of one connection to another node.
 *
 * <p>A network stack moves the bytes, and hands this class the packets that arrive. The session keeps tables of the
 * calls and receipts that wait for the other node ({@link PendingRequests}), the watches that this node has on the
 * other node ({@link SharedWatches}), the watches that the other node has on this node ({@link ServedWatches}),
 * and the open {@link Streams}.
 * When the connection is lost, the calls fail, this node's watches fire, and the other node's watches are removed. A
 * session is never used again after that, and the next connection gets a new session.
 *
 * <p>A session takes packets before its connection is made, and the stack queues them. The session remembers the
 * messages among those packets, so that they become dead letters if the connection is never made.
 *
 * <ol>
 *   <li>Whoever adds to a table then checks whether the session is lost. The loss is recorded before the tables are
 *       emptied. So one of the two ends each entry.
 *   <li>Nothing is written before the session has connected. So if it never connects, every packet that it took is
 *       known to be lost.
 *   <li>A packet's order number is the id of the process on whose behalf it is sent, and 0 for code outside every
 *       process. Packets with the same order number arrive in order.
 * </ol>
 */
public final class Session implements Peer {

    /** How many messages may wait for the connection to be made. */
    private static final int MAX_EARLY = 100_000;

    final NodeRuntime runtime;
    final PendingRequests requests = new PendingRequests(this);
    final SharedWatches watches = new SharedWatches(this);
    final Streams streams = new Streams(this);
    final CancelWatches cancelWatches = new CancelWatches(this);
    final CallRerouting rerouting = new CallRerouting(this);

    /** Completes when the session has connected or is lost. The value is the failure if it never connected. */
    final CompletableFuture<@Nullable Failure> connectOutcome = new CompletableFuture<>();

    final SessionTable table;
    volatile boolean wasCookieRefused;
    private final String name;
    private final Logger log;
    private final Map<String, String> names;
    private final ServedWatches served = new ServedWatches(this);
    private final InboundDispatcher inbound = new InboundDispatcher(this);
    private final AtomicReference<@Nullable String> lostBecause = new AtomicReference<>();
    private volatile @Nullable Connection connection;
    private volatile boolean hasConnected;

    /** The messages that were accepted before the connection was made. The list's own lock guards it. */
    private final List<Packet.Send> early = new ArrayList<>(0);

    private Session(SessionTable table, String name, Logger log, Map<String, String> names) {
        this.table = table;
        this.runtime = table.runtime;
        this.name = name;
        this.log = log;
        this.names = names;
    }

    /** Creates a session on a stack. {@code names} maps the names that this node uses to those on the other node. */
    static Session open(SessionTable table, String node, Stack stack, Logger log, Map<String, String> names) {
        Session session = new Session(table, node, log, names);
        session.connection = stack.open(session);
        return session;
    }

    /** Creates a session that is lost from the start, and so refuses everything. */
    static Session refusing(SessionTable table, String node, String reason) {
        Session session = new Session(table, node, table.runtime.log, Map.of());
        session.lostBecause.set(reason);
        session.connectOutcome.complete(session.whyLost());
        return session;
    }

    @Override
    public String name() {
        return name;
    }

    /** Returns the ref of the other node itself. */
    RemoteRef nodeRef() {
        return RemoteRef.ofNode(runtime, name);
    }

    /** Returns a future that completes when the session has connected or is lost. */
    public CompletableFuture<?> connectOutcome() {
        return connectOutcome.copy();
    }

    @Override
    public Logger log() {
        return log;
    }

    /** Returns null for a session that refuses everything. */
    @Nullable
    Connection connection() {
        return connection;
    }

    public boolean hasConnected() {
        return hasConnected;
    }

    /** Returns whether the other node is known to understand groups, streams and cancelling. */
    public boolean hasRevisionOne() {
        Connection current = connection;
        return current != null && current.revision() >= 1;
    }

    /** Returns the failure of a feature that needs revision 1. */
    public Failure lacksFeature(String feature) {
        return Failure.badMessage(name + " does not support " + feature
                + ", because it runs an older release of Actor Boot or is an Erlang node.");
    }

    /** Returns the incarnation of the other node, or 0 while that is not known. */
    public long incarnation() {
        Connection current = connection;
        return current == null ? 0 : current.incarnation();
    }

    boolean hasMessagesAwaitingConnection() {
        synchronized (early) {
            return !early.isEmpty();
        }
    }

    int openRequests() {
        return requests.size() + watches.size() + served.size() + streams.size() + cancelWatches.size();
    }

    /** Describes the connection, while it is up. */
    Optional<PeerInfo> info() {
        return hasConnected && !isLost() ? Optional.ofNullable(connection).map(Connection::info) : Optional.empty();
    }

    public boolean isLost() {
        return lostBecause.get() != null;
    }

    /** Blocks until the session has connected, or throws the reason why it cannot connect. */
    void awaitConnected() {
        String failed = "could not connect: ";
        if (Runner.current() == null && EventLoops.ownsCurrentThread()) {
            throw new IllegalStateException(failed + "it would block an event loop. Nodes also connect on first use.");
        }
        Failure failure = await(connectOutcome, Nanos.FOREVER);
        if (failure != null) {
            throw failure.toException(failed);
        }
    }

    /** Blocks in the same way as a call does. Returns null for success. */
    @Nullable
    Failure await(CompletableFuture<@Nullable Failure> outcome, long timeoutNanos) {
        if (!outcome.isDone()) {
            Wait wait = new Wait(nodeRef(), Wait.Kind.EXIT);
            var unused = outcome.thenAccept(wait::complete);
            if (!wait.await(runtime, timeoutNanos, () -> false)) {
                return Thread.currentThread().isInterrupted() ? Failure.INTERRUPTED : Failure.timedOut(timeoutNanos);
            }
        }
        return outcome.join();
    }

    boolean accepts(Flag flag) {
        Connection current = connection;
        return current != null && current.accepted().has(flag);
    }

    /** Returns the refusal for a request that needs a flag which this node does not accept from the other node. */
    Failure lacks(Flag flag) {
        return Failure.notAllowed(runtime.name + " does not accept " + flag + " from " + name
                + ". Switch that flag on there, in Spring with actor.network.flags."
                + flag.name().toLowerCase(Locale.ROOT).replace('_', '-') + ".");
    }

    Failure whyLost() {
        String reason = requireNonNullElse(lostBecause.get(), "it is closing");
        String what = hasConnected ? "the connection to " + name + " was lost: " : name + " cannot be reached: ";
        return Failure.of(CallFailure.NO_CONNECTION, what + reason + ".");
    }

    /** Returns the target under the name that it has on the other node. */
    ActorRef mapped(RemoteRef target) {
        Address address = names.isEmpty() ? null : target.address();
        if (address instanceof Address.Key key && key.owner() instanceof Address.Name owner) {
            return new RemoteRef(runtime, new Address.Key(mapped(owner), key.key()));
        }
        return address instanceof Address.Name own ? new RemoteRef(runtime, mapped(own)) : target;
    }

    TopicRef mapped(TopicRef topic) {
        return new RemoteTopicRef(runtime, name, names.getOrDefault(topic.name(), topic.name()));
    }

    private Address.Name mapped(Address.Name address) {
        return new Address.Name(name, names.getOrDefault(address.name(), address.name()));
    }

    public static long orderOf(@Nullable LocalProcess process) {
        return process == null ? 0 : process.id(); // (3)
    }

    /** Like {@link #send}, but a body that cannot cross the network is a refusal and not an exception. */
    public DeliveryResult trySend(Packet packet, long order, @Nullable Compression compression) {
        try {
            return send(packet, order, compression);
        } catch (BadMessageException e) {
            return DeliveryResult.refused(Failure.badMessage(String.valueOf(e.getMessage())));
        }
    }

    /** Like {@link Connection#send}. */
    DeliveryResult send(Packet packet, long order, @Nullable Compression compression) {
        return switch (write(packet, order, compression)) {
            case ACCEPTED -> DeliveryResult.ACCEPTED;
            case MAILBOX_FULL ->
                DeliveryResult.refused(Failure.full("too much waits to be written to " + name
                        + ". Send less, or raise actor.network.max-queued-bytes."));
            default -> DeliveryResult.refused(whyLost());
        };
    }

    private Delivery write(Packet packet, long order, @Nullable Compression compression) {
        Connection current = connection;
        if (current == null || isLost()) {
            return Delivery.NO_CONNECTION;
        }
        if (hasConnected || !(packet instanceof Packet.Send message)) {
            return current.send(packet, order, compression);
        }
        synchronized (early) {
            if (early.size() >= MAX_EARLY && packet.isUserMessage()) {
                return Delivery.MAILBOX_FULL;
            }
        }
        Delivery delivery = current.send(packet, order, compression);
        synchronized (early) {
            if (!delivery.isAccepted() || hasConnected) {
                return delivery;
            }
            return !isLost() && early.add(message) ? delivery : Delivery.NO_CONNECTION; // (1)
        }
    }

    /** See {@link NetworkSpi#tell}. */
    void tell(int link, NodeRequest request) {
        if (hasConnected) {
            send(new Packet.Send(0, null, null, MessagePriority.NORMAL, false, Map.of(), request), link, null);
        }
    }

    /** Returns whether half as many bytes wait to be written as may wait. */
    public boolean isHalfFull() {
        Connection current = connection;
        return current != null && hasConnected && !isLost() && current.queuedBytes() > table.maxQueuedBytes / 2;
    }

    void signal(long id, Packet.Control.Kind kind, long value, long order) {
        send(new Packet.Control(id, kind, value), order, null);
    }

    /** Ends the connection, because the other node has broken the protocol or a limit. */
    public void close(String reason) {
        requireNonNull(connection).close(reason);
    }

    /** Tells the other node why its call or watch has failed. */
    void sendFailure(long id, Failure failure, long order) {
        RemoteFailure problem = toWire(failure);
        try {
            send(new Packet.Failed(id, problem), order, null);
        } catch (BadMessageException e) {
            RemoteFailure bare = new RemoteFailure(
                    problem.reason(),
                    Formatting.truncate(problem.text()),
                    withoutFields(problem.cause(), e),
                    withoutCause(problem.status()));
            send(new Packet.Failed(id, bare), order, null);
        }
    }

    /** Returns what stands for a rejection that cannot be serialized, so that it stays a rejection. */
    private static @Nullable Throwable withoutFields(@Nullable Throwable thrown, BadMessageException why) {
        Throwable checked = thrown == null ? null : ContractCall.checkedRejectionIn(thrown);
        Throwable rejection = checked != null ? checked : thrown;
        if (rejection == null || !RejectionMarker.isRejection(rejection)) {
            return null;
        }
        String text = Formatting.truncate(String.valueOf(rejection.getMessage()));
        Throwable standIn = new RemoteFailureException(rejection.getClass().getName(), text, why);
        RejectionMarker marker = RejectionMarker.of(rejection);
        if (rejection instanceof CallRejectedException) {
            standIn = new CallRejectedException(text).initCause(standIn);
        }
        if (marker != null) {
            marker.mark(standIn);
        }
        return standIn;
    }

    private static RemoteFailure toWire(Failure failure) {
        if (failure.reason() != CallFailure.REJECTED) {
            return new RemoteFailure(failure.reason(), failure.text(), failure.cause(), failure.status());
        }
        RuntimeException rejection = failure.toException("");
        return new RemoteFailure(CallFailure.REJECTED, Formatting.of(rejection), rejection, null);
    }

    /** Returns the status in a form that can always be serialized. */
    static @Nullable ExitStatus withoutCause(@Nullable ExitStatus status) {
        return status == null ? null : ExitStatus.of(status.kind(), Formatting.truncate(status.reason()), null);
    }

    @Override
    public boolean connected() {
        synchronized (early) {
            if (isLost()) {
                return false;
            }
            hasConnected = true;
            early.clear();
        }
        table.connected(this);
        connectOutcome.complete(null);
        return true;
    }

    @Override
    public void receive(Packet packet) {
        switch (packet) {
            case Packet.Send send -> inbound.message(send);
            case Packet.Call call -> inbound.call(call);
            case Packet.Answer answer -> requests.answered(answer);
            case Packet.Failed(long id, RemoteFailure(var reason, var text, var cause, var status)) ->
                failed(id, new Failure(reason, text, cause, status));
            case Packet.Failed failed -> failed(failed.id(), Failure.badMessage("it gave no reason."));
            case Packet.Watch watch -> served.add(watch.id(), watch.body());
            case Packet.Unwatch unwatch -> served.remove(unwatch.id());
            case Packet.Watching watching -> watches.find(watching.id()).ifPresent(watch -> watch.opened(watching));
            case Packet.Notice(long id, ExitStatus status) ->
                watches.find(id).ifPresent(watch -> watch.end(requireNonNullElse(status, ExitStatus.NORMAL)));
            case Packet.Published event -> watches.find(event.id()).ifPresent(watch -> watch.publish(event));
            case Packet.Element element -> streams.receive(element);
            case Packet.Control signal -> {
                switch (signal.kind()) {
                    case WATCH_CALL -> cancelWatches.serve(signal.id());
                    case CALL_CANCELLED -> cancelWatches.cancelled(signal.id());
                    default -> streams.receive(signal.id(), signal.kind(), signal.value());
                }
            }
        }
    }

    private void failed(long id, Failure failure) {
        requests.failed(id, failure);
        streams.failed(id, failure);
        watches.find(id).ifPresent(watch -> watch.fail(failure));
    }

    @Override
    public void unreadable(Packet packet, String problem) {
        Failure why = Failure.badMessage(runtime.name + " cannot read it: " + problem);
        BadMessageException unreadable = new BadMessageException(problem);
        switch (packet) {
            case Packet.Send send -> inbound.refuse(unreadable, send.from(), send.to(), send.receipt(), why);
            case Packet.Call call -> inbound.refuse(unreadable, call.from(), call.to(), call.id(), why);
            case Packet.Answer answer -> {
                inbound.refuse(unreadable, null, null, answer.receipt(), why);
                failed(answer.id(), Failure.badMessage("its reply cannot be read here: " + problem));
            }
            case Packet.Failed failed ->
                failed(failed.id(), Failure.badMessage("its failure cannot be read here: " + problem));
            case Packet.Element element ->
                failed(element.id(), Failure.badMessage("an element cannot be read here: " + problem));
            case Packet.Watch watch -> sendFailure(watch.id(), why, 0);
            case Packet.Notice notice -> receive(new Packet.Notice(notice.id(), ExitStatus.failure(unreadable)));
            default -> inbound.refuse(unreadable, null, null, 0, why);
        }
    }

    @Override
    public void cookieRefused() {
        wasCookieRefused = true;
    }

    @Override
    public void lost(String reason, boolean orderly) {
        List<Packet.Send> unsent;
        synchronized (early) {
            if (!lostBecause.compareAndSet(null, reason)) { // (1)
                return;
            }
            unsent = List.copyOf(early); // (2)
            early.clear();
        }
        table.lost(this, reason, orderly);
        Failure why = whyLost();
        for (Packet.Send message : unsent) {
            Address to = requireNonNullElse(message.to(), nodeRef()).address();
            runtime.deadLetters.record(
                    message.body(), message.from(), to, DeliveryResult.refused(why), () -> ": " + why.text());
        }
        served.removeAll();
        watches.loseAll();
        requests.loseAll();
        streams.loseAll();
        cancelWatches.loseAll();
        connectOutcome.complete(why);
    }

    @Override
    public HandleToken export(Object handle) {
        return switch (handle) {
            case LocalTopic topic -> new HandleToken.ForPublisher(topic.ref, topic.token);
            case RemotePublisher publisher -> new HandleToken.ForPublisher(publisher.topic(), publisher.token());
            case PendingCall call -> requests.export(call);
            case Reply dropped -> new HandleToken.ForReply(0, 0);
            default -> throw new IllegalArgumentException(Formatting.typeOf(handle) + " was not made by a node");
        };
    }

    @Override
    public Object restore(HandleToken handle) {
        return switch (handle) {
            case HandleToken.ForPublisher(Topic topic, long token) -> RemotePublisher.of((TopicRef) topic, token);
            case HandleToken.ForReply(long id, long nanosLeft) -> {
                long deadline = runtime.time.nanoTime() + Math.clamp(nanosLeft, 0, Nanos.FOREVER);
                yield IncomingCall.begin(this, id, runtime.externalSender(), handle, deadline);
            }
        };
    }

    @Override
    public ForeignPeer foreign() {
        return new ForeignLinks(inbound);
    }
}
