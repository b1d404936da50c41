package io.actorboot.internal.remote;

import io.actorboot.internal.process.PendingCall;
import io.actorboot.spi.transport.Packet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Tells the handlers of calls from one other node when their callers give up. The caller's node is asked only when a
 * handler wants to know, so other calls pay nothing. Each session has one. Safe on any thread.
 */
final class CancelWatches {

    private final Session session;
    private final Map<Long, Runnable> watches = new ConcurrentHashMap<>(0);

    CancelWatches(Session session) {
        this.session = session;
    }

    int size() {
        return watches.size();
    }

    /** Runs quick code if the other node gives up its call with this id, or is lost, before the call is done. */
    void add(long id, PendingCall call, Runnable cancelled) {
        watches.put(id, cancelled);
        call.whenDone(() -> watches.remove(id));
        if (session.isLost()) {
            cancelled(id);
        } else if (session.hasRevisionOne()) {
            session.signal(id, Packet.Control.Kind.WATCH_CALL, 0, 0);
        }
    }

    void cancelled(long id) {
        Runnable watch = watches.remove(id);
        if (watch != null) {
            watch.run();
        }
    }

    void loseAll() {
        watches.keySet().forEach(this::cancelled);
    }

    /** Runs on the caller's node. A call that it no longer knows has been given up. */
    void serve(long id) {
        Runnable tell = () -> session.signal(id, Packet.Control.Kind.CALL_CANCELLED, 0, 0);
        PendingCall call = session.requests.findAny(id);
        if (call == null) {
            tell.run();
        } else {
            call.whenCancelled(tell);
        }
    }
}
