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
 * The links between processes here and those of one Erlang node, by Erlang's link protocol: from an unlink until it is
 * acknowledged, whatever the other process says about the link is from before it knew, and does not count.
 */
final class Links {

    private final Line line;
    private final LinkChanges changes;

    /** Each with what ends the watch on its process here. */
    private final Map<Pair, Runnable> active = new HashMap<>();

    private final Map<Pair, Long> unlinking = new HashMap<>();

    Links(Line line, LinkChanges changes) {
        this.line = line;
        this.changes = changes;
    }

    /** The process may have ended since it linked. Its own ref still knows how. */
    void linkFromHere(ActorRef process, Pair pair) {
        if (!active.containsKey(pair)) {
            unlinking.remove(pair);
            line.signal(Control.LINK, pair.here(), pair.there());
            active.put(pair, line.watches.addSinceLife(process, exitOf(pair)));
        }
    }

    void linkFromThere(Address.Pid here, Address.Pid there) {
        Pair pair = new Pair(here, there);
        if (!active.containsKey(pair) && !unlinking.containsKey(pair) && !here.equals(line.stack.self)) {
            changes.unlessChanging(pair, () -> line.peer.foreign().linked(ref(here), ref(there)));
            active.put(pair, line.watches.add(ref(here), exitOf(pair)));
        }
    }

    private Consumer<Object> exitOf(Pair pair) {
        return reason -> {
            active.remove(pair);
            line.signalWith(reason, Control.LINK_EXIT, pair.here(), pair.there());
        };
    }

    private boolean deactivate(Address.Pid here, Address.Pid there) {
        Runnable unwatch = active.remove(new Pair(here, there));
        if (unwatch != null) {
            unwatch.run();
        }
        return unwatch != null;
    }

    void unlinkFromHere(Address.Pid here, Address.Pid there) {
        if (!deactivate(here, there)) {
            return;
        }
        if (line.theirs.hasUnlinkIds()) {
            long id = line.watches.nextId();
            unlinking.put(new Pair(here, there), id);
            line.signal(Control.UNLINK, id, here, there);
        } else {
            line.signal(Control.UNLINK_WITHOUT_ID, here, there);
        }
    }

    void unlinkFromThere(Address.Pid here, Address.Pid there, @Nullable Number id) {
        if (id != null) {
            line.signal(Control.UNLINKED, id, here, there);
        }
        if (deactivate(here, there)) {
            changes.unlessChanging(
                    new Pair(here, there), () -> line.peer.foreign().unlinked(ref(here), ref(there)));
        }
    }

    void acknowledged(Address.Pid here, Address.Pid there, Number id) {
        unlinking.remove(new Pair(here, there), id);
    }

    void broken(Address.Pid here, Address.Pid there, ExitStatus status) {
        if (deactivate(here, there)) {
            line.peer.foreign().linkBroken(ref(here), ref(there), status);
        }
    }

    void loseAll(ExitStatus status) {
        List.copyOf(active.keySet()).forEach(pair -> broken(pair.here(), pair.there(), status));
    }

    private ActorRef ref(Address.Pid pid) {
        return line.stack.ref(pid);
    }

    record Pair(Address.Pid here, Address.Pid there) {}
}
