package io.actorboot.internal.remote;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.ProcessWatch;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.spi.transport.ForeignPeer;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.TwoWayLinks;

/**
 * Links with the processes of a node of another kind, such as Erlang. A link that the other process has made is
 * registered here like any other watch. So an unlink on either side removes it, and two processes never have more than
 * one link.
 */
record ForeignLinks(InboundDispatcher inbound) implements ForeignPeer {

    /** Like {@link RemoteWatching#add}. If links on the other node go both ways, this tells that node of the link. */
    static void link(LocalProcess process, RemoteRef target, Lane lane) {
        Session session = target.session();
        if (!(session.connection() instanceof TwoWayLinks links)) {
            RemoteWatching.add(process, target, true, lane);
            return;
        }
        if (!(target.address() instanceof Address.Pid other)) {
            throw new IllegalArgumentException(
                    "cannot link to " + target + ": on that node only a pid can be linked to. Monitor a name.");
        }
        links.change(process.self, other, () -> {
            RemoteWatching.add(process, target, true, lane);
            return true;
        });
        Session now = session.table.live(other.node());
        if (now != null && now != session && now.connection() instanceof TwoWayLinks renewed) {
            // The session was replaced meanwhile, and the watch may be on the new session.
            renewed.change(process.self, other, () -> true);
        }
    }

    /** Removes a link, and tells the other node if links on that node go both ways. */
    static void unlink(LocalProcess process, RemoteRef target) {
        Session session = SessionTable.of(process.runtime).live(target.address.node());
        if (target.address instanceof Address.Pid other
                && session != null
                && session.connection() instanceof TwoWayLinks links) {
            links.change(process.self, other, () -> {
                Watching.remove(process, target, true);
                return false;
            });
        } else {
            Watching.remove(process, target, true);
        }
    }

    @Override
    public Runnable call(Packet.Call call) {
        IncomingCall incoming = inbound.call(call);
        return incoming == null ? () -> {} : incoming::timeOut;
    }

    @Override
    public void linked(ActorRef process, ActorRef other) {
        LocalProcess watcher = Ref.of(process).process();
        if (watcher == null || Watching.find(watcher, other, true) != null) {
            return;
        }
        Watching.register(new ProcessWatch(watcher, other, null, true, Lane.URGENT, new Watchers()));
        Watching.removeIfEnding(watcher, other, true);
    }

    @Override
    public void unlinked(ActorRef process, ActorRef other) {
        LocalProcess watcher = Ref.of(process).process();
        if (watcher != null) {
            Watching.remove(watcher, other, true);
        }
    }

    @Override
    public void linkBroken(ActorRef process, ActorRef other, ExitStatus status) {
        LocalProcess watcher = Ref.of(process).process();
        ProcessWatch watch = watcher == null ? null : Watching.find(watcher, other, true);
        if (watcher == null || watch == null || watch.hasWithdrawAction()) {
            // A link that was made on this node gets its notice in the same way as any other remote watch.
            return;
        }
        if (isSpared(watcher, status)) {
            Watching.remove(watcher, other, true);
        } else {
            watch.targetWatchers.fireAll(status);
        }
    }

    @Override
    public void exit(ActorRef process, ActorRef from, ExitStatus status) {
        LocalProcess target = Ref.of(process).process();
        if (target != null && !isSpared(target, status)) {
            Exits.sendSignal(target, new Exit(from, status), Exits.Origin.OTHER);
        }
    }

    private static boolean isSpared(LocalProcess process, ExitStatus status) {
        return status.kind() == ExitStatus.Kind.NORMAL && !Exits.isTrapped(process, Exits.Origin.OTHER);
    }
}
