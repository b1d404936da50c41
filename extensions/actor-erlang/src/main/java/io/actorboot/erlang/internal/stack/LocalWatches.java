package io.actorboot.erlang.internal.stack;

import io.actorboot.ActorRef;
import io.actorboot.erlang.internal.term.ExitReasons;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The runtime's watches on processes here, for the links and monitors of one Erlang node. */
final class LocalWatches {

    private final Peer peer;
    private final Map<Long, Listener> byId = new HashMap<>();
    private long lastId;

    LocalWatches(Peer peer) {
        this.peer = peer;
    }

    /** For a watch or a call: a failure names either by it. */
    long nextId() {
        return ++lastId;
    }

    /** The listener gets the exit reason or {@code noproc}, in a later task. Returns what ends the watch. */
    Runnable add(ActorRef target, Consumer<Object> ended) {
        return watch(target, new Listener(ended, false));
    }

    /** For a watch that counts from when the process was alive: it gets the reason even if it has ended since. */
    Runnable addKnownAlive(ActorRef target, Consumer<Object> ended) {
        return watch(target, new Listener(ended, true));
    }

    private Runnable watch(ActorRef target, Listener listener) {
        long id = nextId();
        byId.put(id, listener);
        peer.receive(new Packet.Watch(id, target));
        return () -> {
            if (byId.remove(id) != null) {
                peer.receive(new Packet.Unwatch(id));
            }
        };
    }

    void ended(long id, Object reason, boolean wasGone) {
        Listener listener = byId.remove(id);
        if (listener != null) {
            listener.ended().accept(wasGone && !listener.isKnownAlive() ? ExitReasons.NO_PROCESS : reason);
        }
    }

    private record Listener(Consumer<Object> ended, boolean isKnownAlive) {}
}
