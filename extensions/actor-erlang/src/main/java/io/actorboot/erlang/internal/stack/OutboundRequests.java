package io.actorboot.erlang.internal.stack;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.term.BadTermException;
import io.actorboot.erlang.internal.term.EncodedTerm;
import io.actorboot.erlang.internal.term.ErlangReference;
import io.actorboot.erlang.internal.term.ExitReasons;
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
 * The calls, monitors and confirmed sends that this node has made to one Erlang node, and whose outcome it is waiting
 * for.
 *
 * <p>Erlang confirms neither a message nor a monitor, but it answers a monitor on a missing process at once. To learn
 * whether a process exists, this class sends a monitor and then a ping. If the answer to the ping arrives first, the
 * process existed.
 */
final class OutboundRequests {

    private final ErlangSession session;
    private final ErlangStack stack;
    private final Map<ErlangReference, Consumer<Object>> monitors = new HashMap<>();
    private final Map<Long, Runnable> watches = new HashMap<>();

    /** The clean-up action of each awaited reply, by its tag. */
    private final Map<ErlangReference, Runnable> cleanUps = new HashMap<>();

    OutboundRequests(ErlangSession session) {
        this.session = session;
        this.stack = session.stack;
    }

    private Runnable monitor(ErlangReference reference, Address.Pid from, Object target, Consumer<Object> down) {
        if (target instanceof ErlangReference) {
            return () -> {}; // An alias cannot be monitored.
        }
        monitors.put(reference, down);
        session.sendControl(Control.MONITOR, from, target, reference);
        return () -> {
            if (monitors.remove(reference) != null) {
                session.sendControl(Control.DEMONITOR, from, target, reference);
            }
        };
    }

    void down(ErlangReference reference, Object reason) {
        Consumer<Object> listener = monitors.remove(reference);
        if (listener != null) {
            listener.accept(reason);
        }
    }

    private void awaitReply(ErlangReference tag, Runnable cleanUp, ReplyHandler handler) {
        cleanUps.put(tag, cleanUp);
        stack.replyHandlers.put(tag, reply -> {
            forget(tag);
            handler.replied(reply);
        });
    }

    /** Passes a reply to its handler. {@code reply} throws {@link BadTermException} if the reply cannot be read. */
    void replied(ErlangReference tag, Supplier<Object> reply) {
        ReplyHandler handler = stack.replyHandlers.get(tag);
        if (handler != null) {
            handler.replied(reply);
            return;
        }
        try {
            // No call has the id 0, so the runtime treats this reply as late.
            session.peer.receive(new Packet.Answer(0, 0, reply.get()));
        } catch (BadTermException e) {
            session.peer.unreadable(new Packet.Answer(0, 0, null), e.problem());
        }
    }

    private void forget(ErlangReference tag) {
        stack.replyHandlers.remove(tag);
        Runnable cleanUp = cleanUps.remove(tag);
        if (cleanUp != null) {
            cleanUp.run();
        }
    }

    /** Runs code once the peer has read everything that was written before. It finds out by sending a ping. */
    void afterPeerHasRead(Runnable code) {
        ErlangReference tag = stack.newRequestReference();
        awaitReply(tag, () -> {}, pong -> code.run());
        Tuple ping = Tuple.of(Control.IS_AUTH, new Atom(stack.self.node()));
        session.send(stack.self, Control.NET_KERNEL, Tuple.of(Control.CALL, Tuple.of(stack.self, tag), ping));
    }

    void call(OutboundCall request, EncodedTerm message) {
        ErlangReference tag = request.tag();
        Runnable demonitor = monitor(tag, request.from(), request.to(), reason -> {
            forget(tag);
            session.peer.receive(new Packet.Failed(request.id(), callFailureOf(reason)));
        });
        Cancellable timer = stack.schedule(request.deadline() - stack.time.nanoTime(), () -> forget(tag));
        Runnable cleanUp = () -> {
            demonitor.run();
            timer.cancel();
        };
        awaitReply(tag, cleanUp, reply -> {
            try {
                session.peer.receive(new Packet.Answer(
                        request.id(), 0, stack.codec.records().asReplyTo(request.type(), reply.get())));
            } catch (BadTermException e) {
                session.peer.unreadable(new Packet.Answer(request.id(), 0, null), e.problem());
            }
        });
        session.send(request.from(), request.to(), message);
    }

    private static RemoteFailure callFailureOf(Object reason) {
        if (reason.equals(ExitReasons.NO_PROCESS)) {
            return new RemoteFailure(
                    CallFailure.NO_SUCH_ACTOR,
                    "no Erlang process has that address. Check the name, and that the process has been started.",
                    null,
                    null);
        }
        ExitStatus status = ExitReasons.statusOf(reason);
        return status.kind() == ExitStatus.Kind.FAILED
                ? new RemoteFailure(CallFailure.CRASHED, "it has exited with " + status.reason(), status.cause(), null)
                : new RemoteFailure(
                        CallFailure.NO_SUCH_ACTOR, "the process has ended with " + status + ".", null, status);
    }

    void watch(long id, Object target) {
        AtomicBoolean isConfirmed = new AtomicBoolean();
        watches.put(id, monitor(stack.newRequestReference(), stack.self, target, reason -> {
            watches.remove(id);
            session.peer.receive(
                    !isConfirmed.get() && reason.equals(ExitReasons.NO_PROCESS)
                            ? new Packet.Failed(id, callFailureOf(reason))
                            : new Packet.Notice(id, ExitReasons.statusOf(reason)));
        }));
        afterPeerHasRead(() -> {
            isConfirmed.set(true);
            session.peer.receive(new Packet.Watching(id, 0, MessagePriority.HIGH));
        });
    }

    void unwatch(long id) {
        Runnable demonitor = watches.remove(id);
        if (demonitor != null) {
            demonitor.run();
        }
    }

    /** Runs {@code sending}, and later tells {@code existed} whether the target existed at that moment. */
    void sendAndCheckTarget(Object target, Runnable sending, Consumer<Boolean> existed) {
        AtomicBoolean isMissing = new AtomicBoolean();
        Runnable demonitor = monitor(
                stack.newRequestReference(),
                stack.self,
                target,
                reason -> isMissing.set(reason.equals(ExitReasons.NO_PROCESS)));
        sending.run();
        afterPeerHasRead(() -> {
            demonitor.run();
            existed.accept(!isMissing.get());
        });
    }

    void sendConfirmed(long receipt, Address.Pid from, Object to, EncodedTerm message) {
        sendAndCheckTarget(to, () -> session.send(from, to, message), existed -> {
            Delivery known = existed ? Delivery.ACCEPTED : Delivery.NO_SUCH_ACTOR;
            session.peer.receive(
                    new Packet.Answer(receipt, 0, to instanceof ErlangReference ? Delivery.UNCONFIRMED : known));
        });
    }

    /** Forgets all requests. The runtime itself notifies the callers and the watchers. */
    void connectionLost() {
        List.copyOf(cleanUps.keySet()).forEach(this::forget);
        monitors.clear();
        watches.clear();
    }

    /** A call to a pid, an atom or a reference. */
    record OutboundCall(long id, long deadline, Class<?> type, Address.Pid from, Object to, ErlangReference tag) {}

    /** Handles the reply to one request. */
    interface ReplyHandler {

        /** {@code reply} throws {@link BadTermException} if the reply cannot be read. */
        void replied(Supplier<Object> reply);
    }
}
