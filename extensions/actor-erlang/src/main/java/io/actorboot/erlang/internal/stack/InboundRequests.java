package io.actorboot.erlang.internal.stack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.MessagePriority;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.term.BadTermException;
import io.actorboot.erlang.internal.term.ImproperList;
import io.actorboot.erlang.internal.term.ExitReasons;
import io.actorboot.erlang.internal.term.ErlangReference;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.transport.Packet;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The monitors and calls of one Erlang node.
 *
 * <p>An Erlang caller monitors its server, and tags the request with that monitor. So a failed call is told as that
 * monitor's notice, and the monitor's removal means that the caller has given up. While the call is open it alone
 * decides: the process of a name may end, and the next one answer.
 */
final class InboundRequests {

    /** Erlang does not say how long it waits. */
    private static final Duration CALL_TIMEOUT = Duration.ofDays(365);

    /** How long a request is still run once its caller's connection is lost. */
    private static final Duration CANCEL_DELAY_AFTER_DISCONNECT = Duration.ofMinutes(1);

    private static final int MAX_MONITORS = 1_000_000;
    private static final Atom ERROR = new Atom("error");
    private static final Atom ALIAS = new Atom("alias");

    private final ErlangSession session;
    private final ErlangStack stack;
    private final Map<ErlangReference, Monitor> monitors = new HashMap<>();
    private final Map<Long, Call> calls = new HashMap<>();

    InboundRequests(ErlangSession session) {
        this.session = session;
        this.stack = session.stack;
    }

    /** Null for an atom or a reference that can be no address here. */
    @Nullable
    Address addressOf(Object target) {
        if (target instanceof Atom(String name)) {
            return name.isEmpty() || name.getBytes(UTF_8).length > 255
                    ? null
                    : new Address.Name(stack.self.node(), name);
        }
        return target instanceof ErlangReference alias ? alias.asAlias() : (Address) target;
    }

    void monitor(ErlangReference reference, Address.Pid watcher, Object target) {
        Monitor monitor = new Monitor(reference, watcher, target);
        if (monitors.size() >= MAX_MONITORS || monitors.putIfAbsent(reference, monitor) != null) {
            throw new BadTermException("it has more than " + MAX_MONITORS + " monitors here, or the same one twice");
        }
        if (!target.equals(Control.NET_KERNEL) && !target.equals(stack.self)) {
            monitor.unwatch = session.watches.add(watchTarget(addressOf(target)), reason -> {
                monitor.reason = reason;
                if (monitor.call == null) {
                    sendDown(monitor, reason);
                }
            });
        }
    }

    /** A singleton's own process may be on another node, but what takes its mail is here. */
    private ActorRef watchTarget(@Nullable Address address) {
        ActorRef ref = stack.ref(requireNonNullElse(address, stack.self));
        NodeSpi node = NodeSpi.of(stack.host.node());
        return address instanceof Address.Name && node.mayLeave(ref)
                ? node.inspector().process(address).map(ProcessInfo::ref).orElse(ref)
                : ref;
    }

    void demonitor(ErlangReference reference) {
        Monitor monitor = monitors.remove(reference);
        if (monitor != null) {
            monitor.unwatch.run();
            if (monitor.call != null) {
                calls.remove(monitor.call.id);
                monitor.call.cancel.run();
            }
        }
    }

    private void sendDown(Monitor monitor, Object reason) {
        monitors.remove(monitor.reference);
        monitor.unwatch.run();
        session.sendControlWithPayload(reason, Control.DOWN, monitor.target, monitor.watcher, monitor.reference);
    }

    /** The supplier throws {@link BadTermException} for a request that cannot be read. */
    void call(Caller caller, ActorRef to, Supplier<Object> request) {
        Monitor monitor = monitorOf(caller);
        Call call = new Call(session.watches.nextId(), caller, monitor);
        calls.put(call.id, call);
        if (monitor != null) {
            monitor.call = call;
        }
        long deadline = stack.time.nanoTime() + CALL_TIMEOUT.toNanos();
        Function<@Nullable Object, Packet.Call> packet = body ->
                new Packet.Call(call.id, deadline, stack.ref(caller.pid()), to, MessagePriority.NORMAL, Map.of(), body);
        try {
            call.cancel = session.peer.foreign().call(packet.apply(request.get()));
        } catch (BadTermException e) {
            session.peer.unreadable(packet.apply(null), e.problem());
        }
    }

    private @Nullable Monitor monitorOf(Caller caller) {
        Object reference = caller.tag() instanceof ImproperList list ? list.tail() : caller.tag();
        Monitor monitor = reference instanceof ErlangReference key ? monitors.get(key) : null;
        return monitor == null || monitor.call != null ? null : monitor;
    }

    /** Of {@code net_kernel} there is only what {@code net_adm:ping} asks. */
    void callNetKernel(Caller caller, boolean isPing) {
        if (isPing) {
            reply(caller, new Atom("yes"));
        } else {
            refuse(caller, ExitReasons.tagged("unhandled", "this node runs no Erlang code"));
        }
    }

    /** Returns false if the caller has no monitor to be told through. */
    boolean refuse(Caller caller, Object reason) {
        Monitor monitor = monitorOf(caller);
        if (monitor != null) {
            sendDown(monitor, reason);
        }
        return monitor != null;
    }

    void answered(long id, Object reply) {
        Call call = calls.remove(id);
        if (call == null) {
            return;
        }
        reply(call.caller, reply);
        Monitor monitor = call.monitor;
        if (monitor != null) {
            monitor.call = null;
            if (monitor.reason != null) {
                sendDown(monitor, monitor.reason);
            }
        }
    }

    /** A rejection is an answer, after which the process lives on. */
    void failed(long id, Object reason, boolean isRejection) {
        if (isRejection) {
            answered(id, Tuple.of(ERROR, reason));
            return;
        }
        Call call = calls.remove(id);
        if (call != null && call.monitor == null && !reason.equals(ExitReasons.NO_PROCESS)) {
            reply(call.caller, Tuple.of(ERROR, reason)); // nothing else would end its wait
        } else if (call != null && call.monitor != null) {
            // Erlang never says how a process ended that was gone before the call.
            sendDown(call.monitor, ExitReasons.NO_PROCESS.equals(call.monitor.reason) ? ExitReasons.NO_PROCESS : reason);
        }
    }

    /** To the caller's alias if it has one, so that a late reply does not stay in its mailbox. */
    private void reply(Caller caller, Object reply) {
        Tuple message = Tuple.of(caller.tag(), reply);
        ErlangReference alias = caller.alias();
        if (caller.pid().node().equals(session.peer.name())) {
            session.send(stack.self, alias != null && session.peerCapabilities.hasAliases() ? alias : caller.pid(), message);
            return;
        }
        if (caller.tag() instanceof ErlangReference own && own.isRequestOf(stack.self)) { // passed back to this node
            session.outbound.replied(
                    own, () -> stack.codec.decode(stack.codec.encodeUnlimited(reply).bytes()));
            return;
        }
        try { // the peer has passed on the call of a third node
            stack.ref(caller.pid()).send(message);
        } catch (BadMessageException e) {
            session.peer.log().debug("The reply to {} is a dead letter", caller.pid(), e);
        }
    }

    void connectionLost() {

        List<Runnable> cancellations = calls.values().stream().map(call -> call.cancel).toList();
        if (!cancellations.isEmpty()) {
            stack.schedule(CANCEL_DELAY_AFTER_DISCONNECT.toNanos(), () -> cancellations.forEach(Runnable::run));
        }
        calls.clear();
        monitors.clear();
    }

    /** What a gen_server calls {@code From}. */
    record Caller(Address.Pid pid, Object tag) {

        @Nullable
        ErlangReference alias() {
            return tag instanceof ImproperList(List<Object> head, ErlangReference alias) && head.equals(List.of(ALIAS))
                    ? alias
                    : null;
        }
    }

    private static final class Monitor {

        final ErlangReference reference;
        final Address.Pid watcher;
        final Object target;
        Runnable unwatch = () -> {};

        @Nullable
        Call call;

        /** Set once its target has ended. */
        @Nullable
        Object reason;

        Monitor(ErlangReference reference, Address.Pid watcher, Object target) {
            this.reference = reference;
            this.watcher = watcher;
            this.target = target;
        }
    }

    private static final class Call {

        final long id;
        final Caller caller;
        final @Nullable Monitor monitor;
        Runnable cancel = () -> {};

        Call(long id, Caller caller, @Nullable Monitor monitor) {
            this.id = id;
            this.caller = caller;
            this.monitor = monitor;
        }
    }
}
