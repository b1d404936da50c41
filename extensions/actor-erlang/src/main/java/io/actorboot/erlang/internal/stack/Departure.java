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
import io.actorboot.erlang.internal.term.BadTerm;
import io.actorboot.erlang.internal.term.Encoded;
import io.actorboot.erlang.internal.term.Reasons;
import io.actorboot.erlang.internal.term.Reference;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.RemoteFailure;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A packet on its way to Erlang. Its body is encoded on the sender's thread, which so learns what cannot cross.
 *
 * @param size of the encoded body
 * @param step the rest, for the stack's thread
 */
record Departure(int size, Consumer<Line> step) {

    private static final Atom OK = new Atom("ok");

    /** Throws {@link BadTerm}. */
    static Departure of(Packet packet, ErlangStack stack) {
        return switch (packet) {
            case Packet.Send send
            when send.body() instanceof NodeRequest errand -> errand(errand, 0, send.from(), stack);
            case Packet.Call call
            when call.body() instanceof NodeRequest errand -> errand(errand, call.id(), call.from(), stack);
            case Packet.Send send -> message(send, stack);
            case Packet.Call call -> call(call, stack);
            case Packet.Answer answer -> reply(answer, stack);
            case Packet.Watch(long id, Watchable target) -> watch(id, target);
            case Packet.Unwatch(long id) -> new Departure(0, line -> line.questions.unwatch(id));
            case Packet.Notice(long id, ExitStatus status) -> {
                Object reason = Reasons.of(requireNonNull(status), stack.codec);
                yield new Departure(0, line -> line.watches.ended(id, reason, false));
            }
            case Packet.Failed(long id, RemoteFailure problem) -> {
                Object reason = Reasons.of(requireNonNull(problem), stack.codec);
                boolean isAnswer = problem.reason() == CallFailure.REJECTED;
                yield new Departure(0, line -> {
                    line.watches.ended(id, reason, true);
                    line.served.failed(id, reason, isAnswer);
                });
            }
            case Packet.Watching confirmation -> new Departure(0, line -> {}); // Erlang expects none
            case Packet.Published event -> throw new BadTerm("Erlang has no topics");
        };
    }

    private static Departure message(Packet.Send send, ErlangStack stack) {
        Object to = target(send.to());
        Address.Pid from = sender(send.from(), stack);
        Encoded message = stack.codec.encode(send.body());
        long receipt = send.receipt();
        return new Departure(message.bytes().length, line -> {
            if (receipt == 0) {
                line.send(from, to, message);
            } else {
                line.questions.sendConfirmed(receipt, from, to, message);
            }
        });
    }

    private static Departure call(Packet.Call call, ErlangStack stack) {
        Object to = target(call.to());
        Address.Pid from = sender(call.from(), stack);
        Reference tag = stack.newQuestion();
        Encoded message = stack.codec.encode(Tuple.of(Control.CALL, Tuple.of(from, tag), requireNonNull(call.body())));
        Questions.Request request =
                new Questions.Request(call.id(), call.deadline(), call.body().getClass(), from, to, tag);
        return new Departure(message.bytes().length, line -> line.questions.call(request, message));
    }

    private static Departure reply(Packet.Answer answer, ErlangStack stack) {
        Encoded reply = stack.codec.encode(requireNonNullElse(answer.body(), OK));
        long id = answer.id();
        long receipt = answer.receipt();
        return new Departure(reply.bytes().length, line -> {
            line.served.answered(id, reply);
            if (receipt != 0) {
                line.peer.receive(new Packet.Answer(receipt, 0, Delivery.UNCONFIRMED));
            }
        });
    }

    private static Departure watch(long id, @Nullable Watchable target) {
        if (target instanceof ActorRef ref
                && (ref.address() instanceof Address.Pid || ref.address() instanceof Address.Name)) {
            Object to = target(ref);
            return new Departure(0, line -> line.questions.watch(id, to));
        }
        return refusal(id, "in Erlang only a pid or a name can be watched.");
    }

    private static Departure errand(NodeRequest errand, long id, @Nullable ActorRef sender, ErlangStack stack) {
        Address.Pid from = sender(sender, stack);
        if (errand instanceof NodeRequest.SendExit(ActorRef target, ExitStatus status)) {
            return exit(0, from, target, Reasons.of(status, stack.codec));
        }
        if (errand instanceof NodeRequest.Signal(ActorRef target, ProcessSignal signal, boolean tree)
                && !tree
                && (signal == ProcessSignal.KILL || signal == ProcessSignal.TERM)) {
            return exit(id, from, target, signal == ProcessSignal.KILL ? Reasons.KILL : Reasons.SHUTDOWN);
        }
        if (id == 0) {
            throw new BadTerm("an Erlang node cannot be asked to " + errand.describe());
        }
        return refusal(id, "it is an Erlang node, which does not offer that.");
    }

    /** With an id, its sender is told whether there was such a process. */
    private static Departure exit(long id, Address.Pid from, ActorRef target, Object reason) {
        if (!(target.address() instanceof Address.Pid to)) {
            throw new BadTerm("in Erlang only a pid can be sent an exit signal");
        }
        return new Departure(0, line -> {
            Runnable signal = () -> line.signalWith(reason, Control.EXIT, from, to);
            if (id == 0) {
                signal.run();
            } else {
                line.questions.probe(
                        to, signal, existed -> line.peer.receive(new Packet.Answer(id, 0, existed ? 1 : 0)));
            }
        });
    }

    private static Departure refusal(long id, String why) {
        return new Departure(
                0,
                line -> line.peer.receive(
                        new Packet.Failed(id, new RemoteFailure(CallFailure.NOT_ALLOWED, why, null, null))));
    }

    /** A pid, an atom or a reference. */
    private static Object target(@Nullable ActorRef ref) {
        Address address = ref == null ? null : ref.address();
        Object target = switch (address) {
            case null -> null;
            case Address.Pid pid -> pid;
            case Address.Name name -> new Atom(name.name());
            default -> Reference.ofAlias(address);
        };
        if (target == null) {
            throw new BadTerm("in Erlang only a pid, a name or an alias can be sent to");
        }
        return target;
    }

    /** Erlang takes only a pid of this node. */
    private static Address.Pid sender(@Nullable ActorRef from, ErlangStack stack) {
        return from != null
                        && from.address() instanceof Address.Pid pid
                        && pid.node().equals(stack.self.node())
                        && pid.incarnation() == stack.self.incarnation()
                ? pid
                : stack.self;
    }
}
