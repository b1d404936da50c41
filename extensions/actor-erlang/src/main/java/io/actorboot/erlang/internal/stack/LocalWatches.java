package io.actorboot.erlang.internal.stack;

import io.actorboot.ActorRef;
import io.actorboot.erlang.internal.term.ExitReasons;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The watches on local processes that implement the links and monitors of one Erlang node. */
final class LocalWatches {

    private final Peer peer;
    private final Map<Long, Listener> byId = new HashMap<>();
    private long lastId;

    LocalWatches(Peer peer) {
        this.peer = peer;
    }

    /** Returns an id for a watch or a call. They share one sequence, because a failure packet may name either. */
    long nextId() {
        return ++lastId;
    }

    /**
     * Watches a process, and returns the action that removes the watch. The listener is called in a later task, with
     * the exit reason, or with {@code noproc} if the process did not exist.
     */
    Runnable add(ActorRef target, Consumer<Object> ended) {
        return watch(target, new Listener(ended, false));
    }

    /**
     * Like {@link #add}, for a process that was alive when the watch was asked for. The listener gets the real exit
     * reason even if the process has ended since.
     */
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
