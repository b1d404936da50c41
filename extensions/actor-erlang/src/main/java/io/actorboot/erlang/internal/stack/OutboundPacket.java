package io.actorboot.erlang.internal.stack;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.Watchable;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.term.BadTermException;
import io.actorboot.erlang.internal.term.EncodedTerm;
import io.actorboot.erlang.internal.term.ErlangReference;
import io.actorboot.erlang.internal.term.ExitReasons;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.RemoteFailure;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A packet of the runtime, translated for Erlang. The body is encoded on the sender's thread, so that the sender gets
 * the exception if the body has no Erlang term.
 *
 * @param size the size of the encoded body in bytes
 * @param action the remaining work, which runs on the stack's thread
 */
record OutboundPacket(int size, Consumer<ErlangSession> action) {

    private static final Atom OK = new Atom("ok");

    /** Translates a packet. Throws {@link BadTermException} if the packet cannot be sent to Erlang. */
    static OutboundPacket of(Packet packet, ErlangStack stack) {
        return switch (packet) {
            case Packet.Send send
            when send.body() instanceof NodeRequest nodeRequest -> nodeRequest(nodeRequest, 0, send.from(), stack);
            case Packet.Call call
            when call.body() instanceof NodeRequest nodeRequest ->
                nodeRequest(nodeRequest, call.id(), call.from(), stack);
            case Packet.Send send -> message(send, stack);
            case Packet.Call call -> call(call, stack);
            case Packet.Answer answer -> reply(answer, stack);
            case Packet.Watch(long id, Watchable target) -> watch(id, target);
            case Packet.Unwatch(long id) -> new OutboundPacket(0, session -> session.outbound.unwatch(id));
            case Packet.Notice(long id, ExitStatus status) -> {
                Object reason = ExitReasons.of(requireNonNull(status), stack.codec);
                yield new OutboundPacket(0, session -> session.watches.ended(id, reason, false));
            }
            case Packet.Failed(long id, RemoteFailure problem) -> {
                Object reason = ExitReasons.of(requireNonNull(problem), stack.codec);
                boolean isRejection = problem.reason() == CallFailure.REJECTED;
                yield new OutboundPacket(0, session -> {
                    session.watches.ended(id, reason, true);
                    session.inbound.failed(id, reason, isRejection);
                });
            }
            // Erlang expects no confirmation.
            case Packet.Watching confirmation -> new OutboundPacket(0, session -> {});
            case Packet.Published event -> throw new BadTermException("Erlang has no topics");
            case Packet.Element element -> throw new BadTermException("Erlang has no streams");
            case Packet.Control signal -> throw new BadTermException("Erlang has no streams");
        };
    }

    private static OutboundPacket message(Packet.Send send, ErlangStack stack) {
        Object to = target(send.to());
        Address.Pid from = sender(send.from(), stack);
        EncodedTerm message = stack.codec.encode(send.body());
        long receipt = send.receipt();
        return new OutboundPacket(message.bytes().length, session -> {
            if (receipt == 0) {
                session.send(from, to, message);
            } else {
                session.outbound.sendConfirmed(receipt, from, to, message);
            }
        });
    }

    private static OutboundPacket call(Packet.Call call, ErlangStack stack) {
        Object to = target(call.to());
        Address.Pid from = sender(call.from(), stack);
        ErlangReference tag = stack.newRequestReference();
        EncodedTerm message =
                stack.codec.encode(Tuple.of(Control.CALL, Tuple.of(from, tag), requireNonNull(call.body())));
        OutboundRequests.OutboundCall request = new OutboundRequests.OutboundCall(
                call.id(), call.deadline(), call.body().getClass(), from, to, tag);
        return new OutboundPacket(message.bytes().length, session -> session.outbound.call(request, message));
    }

    private static OutboundPacket reply(Packet.Answer answer, ErlangStack stack) {
        EncodedTerm reply = stack.codec.encode(requireNonNullElse(answer.body(), OK));
        long id = answer.id();
        long receipt = answer.receipt();
        return new OutboundPacket(reply.bytes().length, session -> {
            session.inbound.answered(id, reply);
            if (receipt != 0) {
                session.peer.receive(new Packet.Answer(receipt, 0, Delivery.UNCONFIRMED));
            }
        });
    }

    private static OutboundPacket watch(long id, @Nullable Watchable target) {
        if (target instanceof ActorRef ref
                && (ref.address() instanceof Address.Pid || ref.address() instanceof Address.Name)) {
            Object to = target(ref);
            return new OutboundPacket(0, session -> session.outbound.watch(id, to));
        }
        return notAllowed(id, "in Erlang only a pid or a name can be watched.");
    }

    private static OutboundPacket nodeRequest(
            NodeRequest nodeRequest, long id, @Nullable ActorRef sender, ErlangStack stack) {
        Address.Pid from = sender(sender, stack);
        if (nodeRequest instanceof NodeRequest.SendExit(ActorRef target, ExitStatus status)) {
            return exit(0, from, target, ExitReasons.of(status, stack.codec));
        }
        if (nodeRequest instanceof NodeRequest.Signal(ActorRef target, ProcessSignal signal, boolean tree)
                && !tree
                && (signal == ProcessSignal.KILL || signal == ProcessSignal.TERM)) {
            return exit(id, from, target, signal == ProcessSignal.KILL ? ExitReasons.KILL : ExitReasons.SHUTDOWN);
        }
        if (id == 0) {
            throw new BadTermException("an Erlang node cannot be asked to " + nodeRequest.describe());
        }
        return notAllowed(id, "it is an Erlang node, which does not offer that.");
    }

    /**
     * Sends an exit signal. If {@code id} is not 0, the sender gets an answer that says whether the process existed.
     */
    private static OutboundPacket exit(long id, Address.Pid from, ActorRef target, Object reason) {
        if (!(target.address() instanceof Address.Pid to)) {
            throw new BadTermException("in Erlang only a pid can be sent an exit signal");
        }
        return new OutboundPacket(0, session -> {
            Runnable signal = () -> session.sendControlWithPayload(reason, Control.EXIT, from, to);
            if (id == 0) {
                signal.run();
            } else {
                session.outbound.sendAndCheckTarget(
                        to, signal, existed -> session.peer.receive(new Packet.Answer(id, 0, existed ? 1 : 0)));
            }
        });
    }

    private static OutboundPacket notAllowed(long id, String why) {
        return new OutboundPacket(
                0,
                session -> session.peer.receive(
                        new Packet.Failed(id, new RemoteFailure(CallFailure.NOT_ALLOWED, why, null, null))));
    }

    /** Returns the Erlang form of a target: a pid, an atom or a reference. */
    private static Object target(@Nullable ActorRef ref) {
        Address address = ref == null ? null : ref.address();
        Object target = switch (address) {
            case null -> null;
            case Address.Pid pid -> pid;
            case Address.Name name -> new Atom(name.name());
            default -> ErlangReference.ofAlias(address);
        };
        if (target == null) {
            throw new BadTermException("in Erlang only a pid, a name or an alias can be sent to");
        }
        return target;
    }

    /**
     * Returns the pid to send from. Erlang accepts only a pid of this node, so any other sender is replaced with the
     * node's own pid.
     */
    private static Address.Pid sender(@Nullable ActorRef from, ErlangStack stack) {
        return from != null
                        && from.address() instanceof Address.Pid pid
                        && pid.node().equals(stack.self.node())
                        && pid.incarnation() == stack.self.incarnation()
                ? pid
                : stack.self;
    }
}
