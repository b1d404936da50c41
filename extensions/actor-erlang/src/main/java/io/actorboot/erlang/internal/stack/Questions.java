package io.actorboot.erlang.internal.stack;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.term.BadTerm;
import io.actorboot.erlang.internal.term.Encoded;
import io.actorboot.erlang.internal.term.Reasons;
import io.actorboot.erlang.internal.term.Reference;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.RemoteFailure;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What this node waits for from one Erlang node: replies and notices.
 *
 * <p>Erlang confirms nothing, but it answers a monitor on a missing process at once. So if a ping that follows the
 * monitor is answered first, the process was there.
 */
final class Questions {

    private final Line line;
    private final ErlangStack stack;
    private final Map<Reference, Consumer<Object>> monitors = new HashMap<>();
    private final Map<Long, Runnable> watches = new HashMap<>();

    /** How to forget each reply that is awaited. */
    private final Map<Reference, Runnable> open = new HashMap<>();

    Questions(Line line) {
        this.line = line;
        this.stack = line.stack;
    }

    private Runnable monitor(Reference reference, Address.Pid from, Object target, Consumer<Object> down) {
        if (target instanceof Reference) {
            return () -> {}; // an alias cannot be monitored
        }
        monitors.put(reference, down);
        line.signal(Control.MONITOR, from, target, reference);
        return () -> {
            if (monitors.remove(reference) != null) {
                line.signal(Control.DEMONITOR, from, target, reference);
            }
        };
    }

    void down(Reference reference, Object reason) {
        Consumer<Object> listener = monitors.remove(reference);
        if (listener != null) {
            listener.accept(reason);
        }
    }

    private void await(Reference tag, Runnable cleanUp, Awaited awaited) {
        open.put(tag, cleanUp);
        stack.awaited.put(tag, reply -> {
            forget(tag);
            awaited.replied(reply);
        });
    }

    /** The supplier throws {@link BadTerm} for a reply that cannot be read. */
    void replied(Reference tag, Supplier<Object> reply) {
        Awaited awaited = stack.awaited.get(tag);
        if (awaited != null) {
            awaited.replied(reply);
            return;
        }
        try {
            line.peer.receive(new Packet.Answer(0, 0, reply.get())); // nobody waits under that id
        } catch (BadTerm e) {
            line.peer.unreadable(new Packet.Answer(0, 0, null), e.problem());
        }
    }

    private void forget(Reference tag) {
        stack.awaited.remove(tag);
        Runnable cleanUp = open.remove(tag);
        if (cleanUp != null) {
            cleanUp.run();
        }
    }

    /** Runs code once the other node has read all that was written before. */
    void onceRead(Runnable code) {
        Reference tag = stack.newQuestion();
        await(tag, () -> {}, yes -> code.run());
        Tuple ping = Tuple.of(Control.IS_AUTH, new Atom(stack.self.node()));
        line.send(stack.self, Control.NET_KERNEL, Tuple.of(Control.CALL, Tuple.of(stack.self, tag), ping));
    }

    void call(Request request, Encoded message) {
        Reference tag = request.tag();
        Runnable demonitor = monitor(tag, request.from(), request.to(), reason -> {
            forget(tag);
            line.peer.receive(new Packet.Failed(request.id(), whyUnanswered(reason)));
        });
        Cancellable timer = stack.after(request.deadline() - stack.time.nanoTime(), () -> forget(tag));
        Runnable both = () -> {
            demonitor.run();
            timer.cancel();
        };
        await(tag, both, reply -> {
            try {
                line.peer.receive(new Packet.Answer(
                        request.id(), 0, stack.codec.records().asReplyTo(request.type(), reply.get())));
            } catch (BadTerm e) {
                line.peer.unreadable(new Packet.Answer(request.id(), 0, null), e.problem());
            }
        });
        line.send(request.from(), request.to(), message);
    }

    private static RemoteFailure whyUnanswered(Object reason) {
        if (reason.equals(Reasons.NO_PROCESS)) {
            return new RemoteFailure(
                    CallFailure.NO_SUCH_ACTOR,
                    "no Erlang process has that address. Check the name, and that the process has been started.",
                    null,
                    null);
        }
        ExitStatus status = Reasons.statusOf(reason);
        return status.kind() == ExitStatus.Kind.FAILED
                ? new RemoteFailure(CallFailure.CRASHED, "it has exited with " + status.reason(), status.cause(), null)
                : new RemoteFailure(
                        CallFailure.NO_SUCH_ACTOR, "the process has ended with " + status + ".", null, status);
    }

    void watch(long id, Object target) {
        AtomicBoolean isConfirmed = new AtomicBoolean();
        watches.put(id, monitor(stack.newQuestion(), stack.self, target, reason -> {
            watches.remove(id);
            line.peer.receive(
                    !isConfirmed.get() && reason.equals(Reasons.NO_PROCESS)
                            ? new Packet.Failed(id, whyUnanswered(reason))
                            : new Packet.Notice(id, Reasons.statusOf(reason)));
        }));
        onceRead(() -> {
            isConfirmed.set(true);
            line.peer.receive(new Packet.Watching(id, 0, MessagePriority.HIGH));
        });
    }

    void unwatch(long id) {
        Runnable demonitor = watches.remove(id);
        if (demonitor != null) {
            demonitor.run();
        }
    }

    /** Sends something, and then tells whether its target existed. */
    void probe(Object target, Runnable sending, Consumer<Boolean> existed) {
        AtomicBoolean isMissing = new AtomicBoolean();
        Runnable demonitor = monitor(
                stack.newQuestion(), stack.self, target, reason -> isMissing.set(reason.equals(Reasons.NO_PROCESS)));
        sending.run();
        onceRead(() -> {
            demonitor.run();
            existed.accept(!isMissing.get());
        });
    }

    void sendConfirmed(long receipt, Address.Pid from, Object to, Encoded message) {
        probe(to, () -> line.send(from, to, message), existed -> {
            Delivery known = existed ? Delivery.ACCEPTED : Delivery.NO_SUCH_ACTOR;
            line.peer.receive(new Packet.Answer(receipt, 0, to instanceof Reference ? Delivery.UNCONFIRMED : known));
        });
    }

    /** The runtime tells those who waited. */
    void loseAll() {
        List.copyOf(open.keySet()).forEach(this::forget);
        monitors.clear();
        watches.clear();
    }

    /** A call to a pid, an atom or a reference. */
    record Request(long id, long deadline, Class<?> type, Address.Pid from, Object to, Reference tag) {}

    /** Takes a reply. */
    interface Awaited {

        /** The supplier throws {@link BadTerm} for one that cannot be read. */
        void replied(Supplier<Object> reply);
    }
}
