package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Down;
import io.actorboot.Event;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.TopicPublisher;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.DeadRef;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.TrackedMessage;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.topic.EventMessage;
import io.actorboot.internal.topic.LocalTopic;
import io.actorboot.remote.Flag;
import io.actorboot.remote.NotAllowedException;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.GroupMessage;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.Supervisor;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Delivers another node's messages and calls, if that node may send them. No method blocks. */
record InboundDispatcher(Session session) {

    void message(Packet.Send send) {
        Object body = send.body();
        if (send.to() == null && body instanceof NodeRequest request) {
            run(request, send.from());
            return;
        }
        SessionListener groups = send.to() == null ? session.table.groups : null;
        if (groups != null && body instanceof GroupMessage forGroups) {
            groups.receive(session, send, forGroups);
            return;
        }
        Ref target = resolve(send.to());
        if (!admits(target, body, send.from(), send.receipt())) {
            return;
        }
        Object message = send.isEvent() && body instanceof Event event
                ? EventMessage.copyOf(event, event.isReplayed())
                : requireNonNull(body);
        if (send.receipt() != 0
                && !send.isEvent()
                && session.accepts(Flag.CONFIRMED_DELIVERY)
                && target.needsReceipt()) {
            // The message may wait for a shard, or go on to a third node, and still be refused.
            Receipt receipt = Receipt.ofAcceptance();
            receipt.whenKnown(outcome -> session.requests.confirm(send.receipt(), outcome.result()));
            deliver(target, send.priority(), new TrackedMessage(message, receipt, true), send.from(), send.context());
        } else {
            DeliveryResult result = deliver(target, send.priority(), message, send.from(), send.context());
            session.requests.confirm(send.receipt(), result);
        }
    }

    /** Returns null if the call is refused. */
    @Nullable
    IncomingCall call(Packet.Call call) {
        Object body = call.body();
        Ref target = resolve(call.to());
        if (!admits(target, body, call.from(), call.id())) {
            return null;
        }
        IncomingCall incoming = IncomingCall.begin(session, call.id(), target, requireNonNull(body), call.deadline());
        incoming.context = call.context();
        if (call.context().containsKey(RemoteRef.HELD)) {
            session.rerouting.addReceived(call.id(), incoming);
        }
        if (call.to() != null || !(body instanceof NodeRequest request)) {
            deliver(target, call.priority(), incoming, call.from(), call.context());
        } else if (session.runtime.isClosing()) {
            incoming.fail(Failure.NODE_CLOSING);
        } else {
            session.runtime.execute(() -> answer(incoming, request, call.from()));
        }
        return incoming;
    }

    private void answer(IncomingCall call, NodeRequest request, @Nullable ActorRef from) {
        if (!call.isAwaited()) {
            return;
        }
        try {
            call.send(session.table.requestHandler.run(session, from, request));
        } catch (NotAllowedException e) {
            Failure why = Failure.notAllowed(String.valueOf(e.getMessage()));
            refuse(request, from, null, 0, why);
            call.fail(why);
        } catch (RuntimeException e) {
            call.fail(e);
        }
    }

    private DeliveryResult deliver(
            Ref target, MessagePriority priority, Object message, @Nullable ActorRef from, Map<String, String> fields) {
        ContextPropagation propagation = fields.isEmpty() ? null : session.runtime.propagation;
        Object context = propagation == null ? null : propagation.restore(fields);
        Envelope envelope = Envelope.of(message, from, target.namedAddress(), context);
        Lane lane = Lane.of(priority);
        return fields.containsKey(RemoteRef.HELD) && target.mayLeaveNode()
                ? MessageDelivery.deliverPastCapacity(target, lane, envelope)
                : MessageDelivery.deliver(target, lane, envelope, null, null);
    }

    /** Returns the target on this node. An address of a third node reaches nobody, because nodes do not relay. */
    private Ref resolve(@Nullable ActorRef to) {
        if (to == null) {
            return session.runtime.externalSender();
        }
        return to instanceof RemoteRef ? new DeadRef(session.runtime, to.address()) : Ref.of(to);
    }

    /** Returns whether the message may be delivered. If it may not, this method has refused it. */
    private boolean admits(Ref target, @Nullable Object body, @Nullable ActorRef from, long id) {
        if (body != null && (!isManagement(target, body) || session.accepts(Flag.MANAGEMENT))) {
            return true;
        }
        refuse(
                body,
                from,
                target,
                id,
                body == null ? Failure.badMessage("it is null.") : session.lacks(Flag.MANAGEMENT));
        return false;
    }

    private static boolean isManagement(Ref target, Object body) {
        if (body instanceof ContractCall call) {
            Class<?> contract = call.method().getDeclaringClass();
            return contract == Supervisor.class || contract == Pool.class;
        }
        // A supervisor would take an Exit or a Down for the end of a child.
        LocalProcess process = body instanceof Exit || body instanceof Down ? target.process() : null;
        return process != null && process.kind().supervises();
    }

    /** Makes a dead letter. If the id is not 0, the sender waits for an answer, and is told of the failure. */
    void refuse(@Nullable Object message, @Nullable ActorRef from, @Nullable ActorRef to, long id, Failure why) {
        Supplier<String> detail = () -> ", sent by " + session.name() + ": " + why.text();
        session.runtime.deadLetters.record(message, from, resolve(to).address(), DeliveryResult.refused(why), detail);
        if (id != 0) {
            session.sendFailure(id, why, 0);
        }
    }

    /** Runs a one-way request on this thread, so that it keeps its place among its sender's messages. */
    private void run(NodeRequest request, @Nullable ActorRef from) {
        switch (request) {
            case NodeRequest.SendExit(ActorRef target, ExitStatus status) -> exit(resolve(target), status, from);
            case NodeRequest.Publish(LocalTopic topic, Object payload) -> topic.publish(payload, null, from);
            case NodeRequest.Publish(TopicPublisher closed, Object payload) ->
                session.runtime.deadLetters.record(
                        payload, from, resolve(null).address(), DeadLetter.Reason.NO_SUCH_ACTOR);
            case NodeRequest.ForCluster(ClusterMessage message) ->
                session.table.clusterListener.accept(session.name(), message);
            case NodeRequest.Reroute reroute -> session.rerouting.receive(reroute);
            case NodeRequest.CloseTopic(TopicPublisher publisher) -> {
                if (publisher instanceof LocalTopic topic) {
                    topic.closeNow();
                }
            }
            default -> refuse(request, from, null, 0, Failure.badMessage("it must be called, not sent."));
        }
    }

    private void exit(Ref target, ExitStatus status, @Nullable ActorRef from) {
        Exit exit = new Exit(requireNonNullElse(from, session.nodeRef()), status);
        LocalProcess process = Exits.findForSignal(target, exit);
        if (process == null) {
            return;
        }
        if (process.kind().isAuxiliary()
                || RemoteSpawns.wasSpawnedBy(process, session.name())
                || session.accepts(Flag.MANAGEMENT)) {
            Exits.sendSignal(process, exit, Exits.Origin.ofExternal(from, process));
        } else {
            refuse(exit, from, target, 0, session.lacks(Flag.MANAGEMENT));
        }
    }
}
