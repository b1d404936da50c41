package io.actorboot.erlang.internal.stack;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.MessagePriority;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Cast;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.term.BadTerm;
import io.actorboot.erlang.internal.term.Reasons;
import io.actorboot.erlang.internal.term.Reference;
import io.actorboot.erlang.internal.term.TermReader;
import io.actorboot.spi.transport.Packet;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One control message from Erlang, with its payload. A payload that cannot be read is refused by itself. A control
 * message that cannot throws {@link BadTerm}, since nobody knows what it was for.
 */
final class Arrival {

    private final Line line;
    private final ErlangStack stack;
    private final TermReader reader;
    private final @Nullable String cutShort;
    private final Tuple control;

    Arrival(Line line, ByteBuffer terms, @Nullable String cutShort) {
        this.line = line;
        this.stack = line.stack;
        this.reader = stack.codec.reader(terms);
        this.cutShort = cutShort;
        if (!(reader.begin().raw() instanceof Tuple tuple)) {
            throw new BadTerm("a control message is no tuple");
        }
        this.control = tuple;
    }

    void dispatch() {
        int operation = Control.untraced(Math.clamp(at(0, Long.class), 0, Integer.MAX_VALUE));
        switch (operation) {
            case Control.SEND -> mail(null, here(2));
            case Control.SEND_FROM -> mail(pid(1), here(2));
            case Control.SEND_TO_NAME -> mail(pid(1), name(3));
            case Control.SEND_TO_ALIAS -> mail(pid(1), at(2, Reference.class));
            case Control.LINK -> line.links.linkFromThere(here(2), there(1));
            case Control.UNLINK_WITHOUT_ID -> line.links.unlinkFromThere(here(2), there(1), null);
            case Control.UNLINK -> line.links.unlinkFromThere(here(3), there(2), at(1, Number.class));
            case Control.UNLINKED -> line.links.acknowledged(here(3), there(2), at(1, Number.class));
            case Control.LINK_EXIT, Control.INLINE_LINK_EXIT ->
                line.links.broken(here(2), there(1), Reasons.statusOf(reason(operation == Control.LINK_EXIT)));
            case Control.EXIT, Control.INLINE_EXIT -> exit(reason(operation == Control.EXIT));
            case Control.MONITOR ->
                line.served.monitor(
                        at(3, Reference.class),
                        there(1),
                        at(2, Object.class) instanceof Address.Pid ? here(2) : name(2));
            case Control.DEMONITOR -> line.served.demonitor(at(3, Reference.class));
            case Control.DOWN, Control.INLINE_DOWN ->
                line.questions.down(at(3, Reference.class), reason(operation == Control.DOWN));
            case Control.NODE_LINK, Control.GROUP_LEADER -> {} // processes here have no group leader
            default -> throw new BadTerm("it has sent the control message " + operation + ", which was not agreed");
        }
    }

    private <T> T at(int index, Class<T> type) {
        if (index >= control.size() || !type.isInstance(control.get(index))) {
            throw new BadTerm("element " + (index + 1) + " of a control message is missing or of a wrong kind");
        }
        return type.cast(control.get(index));
    }

    private Address.Pid pid(int index) {
        return at(index, Address.Pid.class);
    }

    private Address.Pid here(int index) {
        return pidOf(stack.self.node(), index);
    }

    private Address.Pid there(int index) {
        return pidOf(line.peer.name(), index);
    }

    private Address.Pid pidOf(String node, int index) {
        if (!pid(index).node().equals(node)) {
            throw new BadTerm("a control message has a pid of another node where one of " + node + " must be");
        }
        return pid(index);
    }

    private Atom name(int index) {
        return at(index, Object.class) instanceof Boolean truth ? new Atom(truth.toString()) : at(index, Atom.class);
    }

    private Object body() {
        if (cutShort != null) {
            throw new BadTerm(cutShort);
        }
        return reader.last();
    }

    /** Only what was sent before the handshake had ended has its reason in the control message. */
    private Object reason(boolean isPayload) {
        try {
            if (!isPayload) {
                return stack.codec.decode(
                        stack.codec.wrap(control.elements().getLast()).bytes());
            }
            reader.begin();
            return body();
        } catch (BadTerm e) {
            return Reasons.tagged("unreadable_reason", e.problem());
        }
    }

    private void exit(Object reason) {
        ActorRef target = stack.ref(here(2));
        if (reason.equals(Reasons.KILL)) {
            stack.host.node().kill(target);
        } else {
            line.peer.foreign().exit(target, stack.ref(pid(1)), Reasons.statusOf(reason));
        }
    }

    private void mail(Address.@Nullable Pid sender, Object target) {
        ActorRef from = sender == null ? null : stack.ref(sender);
        Address address = line.served.addressOf(target);
        ActorRef to = stack.ref(requireNonNullElse(address, stack.self));
        Function<@Nullable Object, Packet> message =
                body -> new Packet.Send(0, from, to, MessagePriority.NORMAL, false, Map.of(), body);
        try {
            reader.begin();
            if (!takenAsReply() && !takenAsCall(target, to)) {
                boolean isCast = !reader.opening(2, Control.CAST::equals).isEmpty();
                line.peer.receive(message.apply(isCast ? new Cast(body()) : body()));
            }
        } catch (BadTerm e) {
            line.peer.unreadable(message.apply(null), e.problem());
        }
    }

    private boolean takenAsReply() {
        List<Object> head = reader.opening(2, tag -> tag instanceof Reference own && own.isQuestionOf(stack.self));
        if (head.isEmpty()) {
            return false;
        }
        line.questions.replied((Reference) head.getFirst(), this::body);
        return true;
    }

    /** A system message counts only if its sender waits as a caller does: it may be the user's own tuple. */
    private boolean takenAsCall(Object target, ActorRef to) {
        Predicate<Object> leads = lead -> lead.equals(Control.CALL) || lead.equals(Control.SYSTEM);
        List<Object> head = reader.peek(() -> reader.opening(3, leads));
        if (head.isEmpty()
                || !(head.get(1) instanceof Tuple from && from.size() == 2 && from.get(0) instanceof Address.Pid pid)) {
            return false;
        }
        Served.Caller caller = new Served.Caller(pid, from.get(1));
        if (head.getFirst().equals(Control.SYSTEM)) {
            return line.served.refuse(caller, Reasons.tagged("unhandled", "an actor takes no system messages"));
        }
        reader.opening(3, leads);
        if (target.equals(Control.NET_KERNEL)) {
            line.served.askKernel(
                    caller, !reader.opening(2, Control.IS_AUTH::equals).isEmpty());
        } else {
            line.served.call(caller, to, this::body);
        }
        return true;
    }
}
