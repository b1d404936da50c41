package io.actorboot.erlang.internal.stack;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.MessagePriority;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Cast;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.term.BadTermException;
import io.actorboot.erlang.internal.term.ErlangReference;
import io.actorboot.erlang.internal.term.ExitReasons;
import io.actorboot.erlang.internal.term.TermReader;
import io.actorboot.spi.transport.Packet;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decodes and dispatches one control message from Erlang, with its payload.
 *
 * <p>If the payload cannot be read, only that message is refused. If the control message itself cannot be read, its
 * purpose is unknown, so the class throws {@link BadTermException} and the connection ends.
 */
final class InboundControlMessage {

    private final ErlangSession session;
    private final ErlangStack stack;
    private final TermReader reader;
    private final @Nullable String truncationReason;
    private final Tuple control;

    InboundControlMessage(ErlangSession session, ByteBuffer terms, @Nullable String truncationReason) {
        this.session = session;
        this.stack = session.stack;
        this.reader = stack.codec.reader(terms);
        this.truncationReason = truncationReason;
        if (!(reader.begin().readRaw() instanceof Tuple tuple)) {
            throw new BadTermException("a control message is no tuple");
        }
        this.control = tuple;
    }

    void dispatch() {
        int operation = Control.withoutTraceToken(Math.clamp(element(0, Long.class), 0, Integer.MAX_VALUE));
        switch (operation) {
            case Control.SEND -> deliverMessage(null, localPid(2));
            case Control.SEND_FROM -> deliverMessage(pid(1), localPid(2));
            case Control.SEND_TO_NAME -> deliverMessage(pid(1), name(3));
            case Control.SEND_TO_ALIAS -> deliverMessage(pid(1), element(2, ErlangReference.class));
            case Control.LINK -> session.links.linkFromRemote(localPid(2), remotePid(1));
            case Control.UNLINK_WITHOUT_ID -> session.links.unlinkFromRemote(localPid(2), remotePid(1), null);
            case Control.UNLINK -> session.links.unlinkFromRemote(localPid(3), remotePid(2), element(1, Number.class));
            case Control.UNLINK_ACK ->
                session.links.unlinkAcknowledged(localPid(3), remotePid(2), element(1, Number.class));
            case Control.LINK_EXIT, Control.INLINE_LINK_EXIT ->
                session.links.remoteExited(
                        localPid(2), remotePid(1), ExitReasons.statusOf(reason(operation == Control.LINK_EXIT)));
            case Control.EXIT, Control.INLINE_EXIT -> exit(reason(operation == Control.EXIT));
            case Control.MONITOR ->
                session.inbound.monitor(
                        element(3, ErlangReference.class),
                        remotePid(1),
                        element(2, Object.class) instanceof Address.Pid ? localPid(2) : name(2));
            case Control.DEMONITOR -> session.inbound.demonitor(element(3, ErlangReference.class));
            case Control.DOWN, Control.INLINE_DOWN ->
                session.outbound.down(element(3, ErlangReference.class), reason(operation == Control.DOWN));
            case Control.NODE_LINK, Control.GROUP_LEADER -> {} // Local processes have no group leader.
            default ->
                throw new BadTermException("it has sent the control message " + operation + ", which was not agreed");
        }
    }

    private <T> T element(int index, Class<T> type) {
        if (index >= control.size() || !type.isInstance(control.get(index))) {
            throw new BadTermException(
                    "element " + (index + 1) + " of a control message is missing or of a wrong kind");
        }
        return type.cast(control.get(index));
    }

    private Address.Pid pid(int index) {
        return element(index, Address.Pid.class);
    }

    private Address.Pid localPid(int index) {
        return pidOf(stack.self.node(), index);
    }

    private Address.Pid remotePid(int index) {
        return pidOf(session.peer.name(), index);
    }

    private Address.Pid pidOf(String node, int index) {
        if (!pid(index).node().equals(node)) {
            throw new BadTermException("a control message has a pid of another node where one of " + node + " must be");
        }
        return pid(index);
    }

    private Atom name(int index) {
        return element(index, Object.class) instanceof Boolean bool
                ? new Atom(bool.toString())
                : element(index, Atom.class);
    }

    private Object payload() {
        if (truncationReason != null) {
            throw new BadTermException(truncationReason);
        }
        return reader.readLast();
    }

    /**
     * Reads an exit reason. The reason is normally the payload. Only a signal that was sent before the handshake ended
     * has the reason inside the control message.
     */
    private Object reason(boolean isPayload) {
        try {
            if (!isPayload) {
                return stack.codec.toUserForm(control.elements().getLast());
            }
            reader.begin();
            return payload();
        } catch (BadTermException e) {
            return ExitReasons.tagged("unreadable_reason", e.problem());
        }
    }

    private void exit(Object reason) {
        ActorRef target = stack.ref(localPid(2));
        if (reason.equals(ExitReasons.KILL)) {
            stack.host.node().kill(target);
        } else {
            session.peer.foreign().exit(target, stack.ref(pid(1)), ExitReasons.statusOf(reason));
        }
    }

    private void deliverMessage(Address.@Nullable Pid sender, Object target) {
        ActorRef from = sender == null ? null : stack.ref(sender);
        Address address = session.inbound.addressOf(target);
        ActorRef to = stack.ref(requireNonNullElse(address, stack.self));
        Function<@Nullable Object, Packet> message =
                body -> new Packet.Send(0, from, to, MessagePriority.NORMAL, false, Map.of(), body);
        try {
            reader.begin();
            if (!tryHandleReply() && !tryHandleCall(target, to)) {
                boolean isCast =
                        !reader.readTuplePrefix(2, Control.CAST::equals).isEmpty();
                session.peer.receive(message.apply(isCast ? new Cast(payload()) : payload()));
            }
        } catch (BadTermException e) {
            session.peer.unreadable(message.apply(null), e.problem());
        }
    }

    private boolean tryHandleReply() {
        List<Object> head =
                reader.readTuplePrefix(2, tag -> tag instanceof ErlangReference own && own.isRequestOf(stack.self));
        if (head.isEmpty()) {
            return false;
        }
        session.outbound.replied((ErlangReference) head.getFirst(), this::payload);
        return true;
    }

    /**
     * Handles the payload if it is a {@code gen_server} call or an OTP system message. A {@code system} tuple may also
     * be a user's own message, so it counts as a system message only if its sender has a monitor, as a caller does.
     */
    private boolean tryHandleCall(Object target, ActorRef to) {
        Predicate<Object> isCallTag = first -> first.equals(Control.CALL) || first.equals(Control.SYSTEM);
        List<Object> head = reader.peek(() -> reader.readTuplePrefix(3, isCallTag));
        if (head.isEmpty()
                || !(head.get(1) instanceof Tuple from && from.size() == 2 && from.get(0) instanceof Address.Pid pid)) {
            return false;
        }
        InboundRequests.Caller caller = new InboundRequests.Caller(pid, from.get(1));
        if (head.getFirst().equals(Control.SYSTEM)) {
            return session.inbound.refuse(caller, ExitReasons.tagged("unhandled", "an actor takes no system messages"));
        }
        reader.readTuplePrefix(3, isCallTag);
        if (target.equals(Control.NET_KERNEL)) {
            session.inbound.callNetKernel(
                    caller, !reader.readTuplePrefix(2, Control.IS_AUTH::equals).isEmpty());
        } else {
            session.inbound.call(caller, to, this::payload);
        }
        return true;
    }
}
