package io.actorboot.internal.remote;

import io.actorboot.internal.process.PendingCall;
import io.actorboot.spi.transport.NodeRequest.Reroute;
import io.actorboot.spi.transport.NodeRequest.RerouteStep;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Lets a node close although calls that it has passed on are unanswered. Each session has one. Safe on any thread.
 *
 * <p>When a shard moves, the old owner passes the calls in its backlog to the new owner, and so becomes a
 * <em>relay</em> for their answers. A long backlog can take longer than the relay may take to close. So the relay tells
 * each caller where its calls have gone. The caller claims them at the owner, and the owner tells the relay that it may
 * forget them.
 *
 * <p>Until the last step the relay passes answers on as usual. So a call is answered by one of the two ways, even if a
 * step is lost or comes too late.
 */
final class CallRerouting {
    private static final int IDS_PER_MESSAGE = 1_000;

    private final Session session;

    /** The held calls that this node has passed to the other node, by their id. */
    private final Map<Long, PendingCall> passed = new ConcurrentHashMap<>(0);

    /** The held calls that the other node has passed to this node, by their id. */
    private final Map<Long, IncomingCall> received = new ConcurrentHashMap<>(0);

    CallRerouting(Session session) {
        this.session = session;
    }

    void addPassed(long id, PendingCall call) {
        passed.put(id, call);
        call.whenDone(() -> passed.remove(id));
    }

    void addReceived(long id, IncomingCall call) {
        received.put(id, call);
        call.whenDone(() -> received.remove(id));
    }

    boolean hasPassedCalls() {
        return !passed.isEmpty();
    }

    /** Runs on the relay, in its session with the owner. */
    void begin(Predicate<String> understands) {
        Map<Session, Map<Long, Long>> byCaller = new LinkedHashMap<>();
        passed.forEach((id, call) -> {
            IncomingCall.Caller caller = call instanceof IncomingCall relayed ? relayed.beginRerouting() : null;
            if (caller != null && understands.test(caller.session().name())) {
                byCaller.computeIfAbsent(caller.session(), any -> new HashMap<>())
                        .put(caller.id(), id);
            }
        });
        byCaller.forEach((caller, ids) -> send(caller, RerouteStep.MOVED, session.name(), ids));
    }

    void receive(Reroute request) {
        switch (request.step()) {
            case MOVED -> claim(request.node(), request.ids());
            case CLAIMED -> answerDirectly(request.node(), request.ids());
            case RELEASED -> request.ids().keySet().forEach(this::forget);
        }
    }

    /** Runs on the caller, in its session with the relay. */
    private void claim(String ownerName, Map<Long, Long> ids) {
        Map<Long, Long> claimed = new HashMap<>();
        if (ownerName.equals(session.runtime.name)) {
            ids.forEach((own, relayed) -> {
                IncomingCall incoming = received.get(relayed);
                PendingCall call = incoming == null ? null : detach(own);
                if (incoming != null && call != null && incoming.answerTo(call)) {
                    claimed.put(relayed, own);
                }
            });
            send(session, RerouteStep.RELEASED, ownerName, claimed);
            return;
        }
        Session owner = session.table.to(ownerName);
        var unused = owner.connectOutcome.thenAccept(failure -> {
            if (failure == null) {
                ids.forEach((own, relayed) -> {
                    PendingCall call = detach(own);
                    if (call != null) {
                        long id = owner.requests.add(call);
                        owner.rerouting.addPassed(id, call);
                        claimed.put(relayed, id);
                    }
                });
                send(owner, RerouteStep.CLAIMED, session.name(), claimed);
            }
        });
    }

    /**
     * Returns the call with that id, which from now on outlasts this session, or null if the call is not to be claimed.
     */
    private @Nullable PendingCall detach(long id) {
        PendingCall call = session.requests.find(id);
        if (call == null || (call instanceof IncomingCall relayed && relayed.isBeingRerouted())) {
            return null;
        }
        session.requests.keepIfLost(id);
        passed.remove(id);
        return call;
    }

    /** Runs on the owner, in its session with the caller. */
    private void answerDirectly(String relayName, Map<Long, Long> ids) {
        Session relay = session.table.live(relayName);
        if (relay == null) {
            return;
        }
        Map<Long, Long> released = new HashMap<>();
        ids.forEach((relayed, direct) -> {
            IncomingCall call = relay.rerouting.received.get(relayed);
            if (call != null && call.answerTo(new IncomingCall.Caller(session, direct))) {
                addReceived(direct, call);
                released.put(relayed, direct);
            }
        });
        send(relay, RerouteStep.RELEASED, session.name(), released);
    }

    /** Runs on the relay, in its session with the owner. */
    private void forget(long id) {
        if (passed.get(id) instanceof IncomingCall call) {
            call.dismiss();
        }
    }

    private static void send(Session to, RerouteStep step, String node, Map<Long, Long> ids) {
        Map<Long, Long> part = new HashMap<>();
        ids.forEach((known, other) -> {
            part.put(known, other);
            if (part.size() == IDS_PER_MESSAGE) {
                to.tell(0, new Reroute(step, node, Map.copyOf(part)));
                part.clear();
            }
        });
        if (!part.isEmpty()) {
            to.tell(0, new Reroute(step, node, part));
        }
    }
}
