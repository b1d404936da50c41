package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.spi.transport.ForeignPeer;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.TwoWayLinks;

/**
 * Links with a node of another kind. One that a process there has made is a watch here like any other, so that an
 * unlink on either side removes it, and there is never more than one.
 */
record ForeignLinks(InboundDispatcher arrivals) implements ForeignPeer {

    /** Like {@link RemoteWatching#add}, and the other process is linked to this one too if its node wants that. */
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
        Session now = process.runtime.sessions.live(other.node());
        if (now != null && now != session && now.connection() instanceof TwoWayLinks renewed) {
            renewed.change(process.self, other, () -> true); // the watch may be on this one
        }
    }

    /** Removes any link, and tells the other node if it wants to know. */
    static void unlink(LocalProcess process, Watchable target) {
        Address.Pid other =
                target instanceof RemoteRef remote && remote.address() instanceof Address.Pid pid ? pid : null;
        Session session = other == null ? null : process.runtime.sessions.live(other.node());
        if (other != null && session != null && session.connection() instanceof TwoWayLinks links) {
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
        IncomingCall incoming = arrivals.call(call);
        return incoming == null ? () -> {} : incoming::timeOut;
    }

    @Override
    public void linked(ActorRef process, ActorRef other) {
        LocalProcess watcher = Ref.of(process).process();
        if (watcher == null) {
            return;
        }
        ProcessWatch.Key key = Watching.keyOf(other, true);
        synchronized (watcher) { // an ending process takes all its watches under this lock
            if (!watcher.isEnding() && !Watching.has(watcher, key)) {
                Watching.register(new ProcessWatch(watcher, other, null, key, Lane.URGENT, new Watchers()));
            }
        }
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
        if (watcher == null) {
            return;
        }
        ProcessWatch watch;
        synchronized (watcher) {
            watch = watcher.extras().watching.get(Watching.keyOf(other, true));
        }
        if (watch == null || watch.shared != null) {
            return; // a link that was made here gets its notice as any watch on another node does
        }
        if (isSpared(watcher, status)) {
            Watching.remove(watcher, other, true);
        } else {
            watch.registeredAt.fireAll(status);
        }
    }

    @Override
    public void exit(ActorRef process, ActorRef from, ExitStatus status) {
        LocalProcess target = Ref.of(process).process();
        if (target != null && !isSpared(target, status)) {
            Exits.post(target, new Exit(from, status), Exits.Origin.OTHER);
        }
    }

    private static boolean isSpared(LocalProcess process, ExitStatus status) {
        return status.kind() == ExitStatus.Kind.NORMAL && !Exits.isTrapped(process, Exits.Origin.OTHER);
    }
}
