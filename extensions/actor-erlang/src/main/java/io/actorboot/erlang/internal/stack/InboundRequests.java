package io.actorboot.erlang.internal.stack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.MessagePriority;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.term.BadTermException;
import io.actorboot.erlang.internal.term.ErlangReference;
import io.actorboot.erlang.internal.term.ExitReasons;
import io.actorboot.erlang.internal.term.ImproperList;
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
 * Serves the monitors and calls that one Erlang node makes to local processes.
 *
 * <p>An Erlang caller monitors its server, and tags the request with the reference of that monitor. A failed call is
 * therefore reported as a {@code DOWN} signal of the monitor, and the removal of the monitor means that the caller has
 * given up.
 *
 * <p>While a call is open, its monitor does not fire when the process ends, and the outcome of the call decides. The
 * reason is that a named process may be restarted, and the new process may still answer.
 */
final class InboundRequests {

    /** Erlang does not send the caller's time-out, so the call has practically no deadline. */
    private static final Duration CALL_TIMEOUT = Duration.ofDays(365);

    /** How long a waiting request may still run after the connection to its caller is lost. */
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

    /**
     * Returns the address of a pid, a name or an alias, or null for an atom or a reference that cannot be a local
     * address.
     */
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

    /**
     * Returns the ref to watch. A singleton's own process may be on another node, so the local process that receives
     * its messages is watched instead.
     */
    private ActorRef watchTarget(@Nullable Address address) {
        ActorRef ref = stack.ref(requireNonNullElse(address, stack.self));
        NodeSpi node = NodeSpi.of(stack.host.node());
        return address instanceof Address.Name && node.mayLeaveNode(ref)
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

    /**
     * Passes a call to a local process. {@code request} throws {@link BadTermException} if the request cannot be read.
     */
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

    /** Answers a call to {@code net_kernel}. Only the request that {@code net_adm:ping} makes is supported. */
    void callNetKernel(Caller caller, boolean isPing) {
        if (isPing) {
            reply(caller, new Atom("yes"));
        } else {
            refuse(caller, ExitReasons.tagged("unhandled", "this node runs no Erlang code"));
        }
    }

    /** Fails a call through the caller's monitor. Returns false if the caller has no monitor. */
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

    /**
     * Reports a failed call. A rejection is sent as an ordinary {@code error} reply, because the process is still
     * alive.
     */
    void failed(long id, Object reason, boolean isRejection) {
        if (isRejection) {
            answered(id, Tuple.of(ERROR, reason));
            return;
        }
        Call call = calls.remove(id);
        if (call != null && call.monitor == null && !reason.equals(ExitReasons.NO_PROCESS)) {
            reply(call.caller, Tuple.of(ERROR, reason)); // Without a monitor, only a reply ends the caller's wait.
        } else if (call != null && call.monitor != null) {
            // If the process had ended before the call, Erlang reports noproc and never the exit reason.
            sendDown(
                    call.monitor, ExitReasons.NO_PROCESS.equals(call.monitor.reason) ? ExitReasons.NO_PROCESS : reason);
        }
    }

    /**
     * Sends a reply. It goes to the caller's alias if there is one, so that a late reply does not stay in the caller's
     * mailbox.
     */
    private void reply(Caller caller, Object reply) {
        Tuple message = Tuple.of(caller.tag(), reply);
        ErlangReference alias = caller.alias();
        if (caller.pid().node().equals(session.peer.name())) {
            session.send(
                    stack.self, alias != null && session.peerCapabilities.hasAliases() ? alias : caller.pid(), message);
            return;
        }
        if (caller.tag() instanceof ErlangReference own && own.isRequestOf(stack.self)) {
            // The peer has forwarded a call of this node back to this node.
            session.outbound.replied(own, () -> stack.codec.toUserForm(reply));
            return;
        }
        try { // The peer has forwarded the call of a third node.
            stack.ref(caller.pid()).send(message);
        } catch (BadMessageException e) {
            session.peer.log().debug("The reply to {} is a dead letter", caller.pid(), e);
        }
    }

    void connectionLost() {

        List<Runnable> cancellations =
                calls.values().stream().map(call -> call.cancel).toList();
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

        /** The exit reason, which is set once the target has ended. */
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
