package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Down;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.watch.Watch;
import io.actorboot.internal.watch.Watchers;
import org.jspecify.annotations.Nullable;

/**
 * A link or a monitor. When it fires it becomes its own notice, and that is handled only if the watcher still has it:
 * so none is handled after an unlink, and none twice.
 */
final class ProcessWatch extends SystemMessage implements Watch {

    final LocalProcess watcher;
    final Key key;
    final Watchers registeredAt;

    /** Set for a watch on a topic. */
    volatile @Nullable Subscriber subscription;

    /** Set for a watch on another node. */
    volatile @Nullable SharedWatch shared;

    private final Watchable target;
    private final Lane lane;
    private final Exits.Origin origin;
    private volatile @Nullable Object notice;

    ProcessWatch(
            LocalProcess watcher,
            Watchable target,
            @Nullable LocalProcess watched,
            Key key,
            Lane lane,
            Watchers registeredAt) {
        this.watcher = watcher;
        this.target = target;
        this.key = key;
        this.lane = lane;
        this.registeredAt = registeredAt;
        this.origin = target instanceof RemoteRef remote
                ? Exits.Origin.ofRemote(remote, watcher)
                : Exits.Origin.of(watched, watcher);
    }

    @Override
    public void fire(ExitStatus status) {
        notice = key.isLink() ? new Exit(target, status) : new Down(target, status);
        if (MessageDelivery.force(watcher, lane, this, null) && key.isLink()) {
            Exits.announce(watcher, origin);
        }
    }

    @Override
    void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        if (!Watching.consume(this)) {
            if (key.isLink()) {
                Exits.retract(receiver, origin);
            }
            return;
        }
        if (notice instanceof Exit exit) {
            Exits.receive(receiver, envelope, exit, originOf(exit));
        } else {
            Dispatch.message(receiver, envelope, requireNonNull(notice));
        }
    }

    private Exits.Origin originOf(Exit exit) {
        boolean onlyTheName = exit.status().kind() == ExitStatus.Kind.UNREGISTERED && isStillParent();
        return onlyTheName ? Exits.Origin.OTHER : origin;
    }

    @Override
    boolean reachesActor(LocalProcess receiver) {
        return !(notice instanceof Exit exit) || Exits.isTrapped(receiver, originOf(exit));
    }

    private boolean isStillParent() {
        LocalProcess parent = watcher.parent();
        return origin == Exits.Origin.ABOVE && parent != null && !parent.isEnding();
    }

    @Override
    @Nullable
    Object payload() {
        return notice;
    }

    /** A process has at most one link and one monitor for each address or topic. */
    record Key(Object target, boolean isLink) {}
}
