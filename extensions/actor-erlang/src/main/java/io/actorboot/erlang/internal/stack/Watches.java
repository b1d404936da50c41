package io.actorboot.erlang.internal.stack;

import io.actorboot.ActorRef;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The runtime's watches on processes here, for the links and monitors of one Erlang node. */
final class Watches {

    private final Peer peer;
    private final Map<Long, Consumer<Object>> byId = new HashMap<>();
    private long ids;

    Watches(Peer peer) {
        this.peer = peer;
    }

    /** For a watch or a call: a failure names either by it. */
    long nextId() {
        return ++ids;
    }

    /** The listener gets the exit reason, in a later task. Returns what ends the watch. */
    Runnable add(ActorRef target, Consumer<Object> ended) {
        long id = nextId();
        byId.put(id, ended);
        peer.receive(new Packet.Watch(id, target));
        return () -> {
            if (byId.remove(id) != null) {
                peer.receive(new Packet.Unwatch(id));
            }
        };
    }

    void ended(long id, Object reason) {
        Consumer<Object> listener = byId.remove(id);
        if (listener != null) {
            listener.accept(reason);
        }
    }
}
