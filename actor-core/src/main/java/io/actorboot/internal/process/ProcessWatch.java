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
 * A link or a monitor. When it fires, it goes to the watcher's mailbox as its own notice. The notice is handled only if
 * the watcher still has the watch, so no notice is handled after an unlink, and none is handled twice.
 */
public final class ProcessWatch extends SystemMessage implements Watch {

    final LocalProcess watcher;
    final Key key;
    public final Watchers targetWatchers;

    /**
     * Undoes what a feature has set up for this watch, such as a subscription. It runs if the watcher removes the
     * watch.
     */
    private volatile @Nullable Runnable withdrawal;

    private final Watchable target;
    private final Lane lane;
    private final Exits.Origin origin;
    private volatile @Nullable Object notice;

    public ProcessWatch(
            LocalProcess watcher,
            Watchable target,
            @Nullable LocalProcess watched,
            boolean isLink,
            Lane lane,
            Watchers targetWatchers) {
        super(Kind.NOTICE, null);
        this.watcher = watcher;
        this.target = target;
        this.key = Watching.keyOf(target, isLink);
        this.lane = lane;
        this.targetWatchers = targetWatchers;
        this.origin = watched == null ? Exits.Origin.ofExternal(target, watcher) : Exits.Origin.of(watched, watcher);
    }

    @Override
    public void fire(ExitStatus status) {
        notice = key.isLink() ? new Exit(target, status) : new Down(target, status);
        if (MessageDelivery.force(watcher, lane, this, null) && key.isLink()) {
            Exits.countPendingExits(watcher, origin, 1);
        }
    }

    public void onWithdraw(Runnable action) {
        withdrawal = action;
    }

    public boolean hasWithdrawAction() {
        return withdrawal != null;
    }

    /** Ends a watch that the watcher has taken out of its own list. */
    void withdraw() {
        targetWatchers.remove(this);
        Runnable action = withdrawal;
        if (action != null) {
            action.run();
        }
        watcher.runtime.watches.decrement();
    }

    @Override
    protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        if (!watcher.lazyState().watching.remove(key, this)) { // the watcher has removed this watch meanwhile
            if (key.isLink()) {
                Exits.countPendingExits(receiver, origin, -1);
            }
            return;
        }
        watcher.runtime.watches.decrement();
        if (notice instanceof Exit exit) {
            Exits.receive(receiver, envelope, exit, originOf(exit));
        } else {
            Dispatch.message(receiver, envelope, requireNonNull(notice));
        }
    }

    private Exits.Origin originOf(Exit exit) {
        LocalProcess parent = watcher.parent();
        boolean isFromLivingParent = origin == Exits.Origin.ABOVE && parent != null && !parent.isEnding();
        return isFromLivingParent && exit.status().kind() == ExitStatus.Kind.UNREGISTERED ? Exits.Origin.OTHER : origin;
    }

    @Override
    protected boolean reachesActor(LocalProcess receiver) {
        return !(notice instanceof Exit exit) || Exits.isTrapped(receiver, originOf(exit));
    }

    @Override
    public @Nullable Object payload() {
        return notice;
    }

    /** A process has at most one link and one monitor for each address or topic. */
    public record Key(Object target, boolean isLink) {}
}
