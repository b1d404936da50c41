package io.actorboot.erlang.internal.stack;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The links between local processes and the processes of one Erlang node.
 *
 * <p>The table follows Erlang's link protocol. An unlink carries an id, which the other node acknowledges. Until the
 * acknowledgement arrives, all link and exit signals from the remote process are ignored, because the process sent them
 * before it knew of the unlink.
 */
final class LinkTable {

    private final ErlangSession session;
    private final PendingLinkChanges changes;

    /** Maps each active link to the action that removes the watch on its local process. */
    private final Map<Pair, Runnable> active = new HashMap<>();

    private final Map<Pair, Long> unlinking = new HashMap<>();

    LinkTable(ErlangSession session, PendingLinkChanges changes) {
        this.session = session;
        this.changes = changes;
    }

    /**
     * Adds a link that a local process has asked for. The process may have ended since, but its own ref still holds its
     * exit status.
     */
    void linkFromLocal(ActorRef process, Pair pair) {
        if (!active.containsKey(pair)) {
            unlinking.remove(pair);
            session.sendControl(Control.LINK, pair.local(), pair.remote());
            active.put(pair, session.watches.addKnownAlive(process, exitForwarder(pair)));
        }
    }

    void linkFromRemote(Address.Pid local, Address.Pid remote) {
        Pair pair = new Pair(local, remote);
        if (!active.containsKey(pair) && !unlinking.containsKey(pair) && !local.equals(session.stack.self)) {
            changes.unlessChanging(pair, () -> session.peer.foreign().linked(ref(local), ref(remote)));
            active.put(pair, session.watches.add(ref(local), exitForwarder(pair)));
        }
    }

    private Consumer<Object> exitForwarder(Pair pair) {
        return reason -> {
            active.remove(pair);
            session.sendControlWithPayload(reason, Control.LINK_EXIT, pair.local(), pair.remote());
        };
    }

    private boolean deactivate(Address.Pid local, Address.Pid remote) {
        Runnable unwatch = active.remove(new Pair(local, remote));
        if (unwatch != null) {
            unwatch.run();
        }
        return unwatch != null;
    }

    void unlinkFromLocal(Address.Pid local, Address.Pid remote) {
        if (!deactivate(local, remote)) {
            return;
        }
        if (session.peerCapabilities.hasUnlinkIds()) {
            long id = session.watches.nextId();
            unlinking.put(new Pair(local, remote), id);
            session.sendControl(Control.UNLINK, id, local, remote);
        } else {
            session.sendControl(Control.UNLINK_WITHOUT_ID, local, remote);
        }
    }

    void unlinkFromRemote(Address.Pid local, Address.Pid remote, @Nullable Number id) {
        if (id != null) {
            session.sendControl(Control.UNLINK_ACK, id, local, remote);
        }
        if (deactivate(local, remote)) {
            changes.unlessChanging(
                    new Pair(local, remote), () -> session.peer.foreign().unlinked(ref(local), ref(remote)));
        }
    }

    void unlinkAcknowledged(Address.Pid local, Address.Pid remote, Number id) {
        unlinking.remove(new Pair(local, remote), id);
    }

    void remoteExited(Address.Pid local, Address.Pid remote, ExitStatus status) {
        if (deactivate(local, remote)) {
            session.peer.foreign().linkBroken(ref(local), ref(remote), status);
        }
    }

    void connectionLost(ExitStatus status) {
        List.copyOf(active.keySet()).forEach(pair -> remoteExited(pair.local(), pair.remote(), status));
    }

    private ActorRef ref(Address.Pid pid) {
        return session.stack.ref(pid);
    }

    record Pair(Address.Pid local, Address.Pid remote) {}
}
