package io.actorboot.internal.cluster.election;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.cluster.Election;
import io.actorboot.cluster.ElectionEvent;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.ProcessSpi;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** The participation of one process in one election. It sends the process an event for each change in the election. */
public final class Candidacy implements Election, Reconciler {

    private final ClusterEventLoop loop;
    private final Elections elections;
    private final String name;
    private final String folder;
    private final Address.Pid pid;
    private final Consumer<Object> notifier;
    private final Runnable onLeave;
    private final AtomicBoolean left = new AtomicBoolean();
    private volatile Elections.State state = Elections.State.NONE;
    private volatile long resignedTerm = -1;

    public Candidacy(ClusterEventLoop loop, Elections elections, String name, ActorContext ctx, Runnable onLeave) {
        this.loop = loop;
        this.elections = elections;
        this.name = name;
        this.folder = loop.keys.folder("elections", name);
        this.pid = (Address.Pid) ctx.self().address();
        this.notifier = ProcessSpi.of(ctx).notifier();
        this.onLeave = onLeave;
    }

    public void start() {
        loop.execute(() -> {
            elections.enter(folder, pid);
            loop.add(this);
        });
    }

    @Override
    public void reconcile() {
        Elections.State before = state;
        Elections.State seen = elections.stateOf(folder);
        long term = seen.leader() == null ? before.term() : seen.term();
        state = new Elections.State(seen.leader(), term, seen.validity(), seen.candidates());
        if (seen.candidates() != before.candidates()) {
            others(before.candidates(), seen.candidates()).forEach(peer -> tell(ElectionEvent.PeerLeft.of(this, peer)));
            others(seen.candidates(), before.candidates())
                    .forEach(peer -> tell(ElectionEvent.PeerJoined.of(this, peer)));
        }
        if (term != before.term() || !Objects.equals(seen.leader(), before.leader())) {
            tell(
                    pid.equals(seen.leader())
                            ? ElectionEvent.Leading.of(this, term)
                            : ElectionEvent.Following.of(
                                    this, Optional.ofNullable(seen.leader()).map(loop.node::ref), term));
        }
    }

    private void tell(ElectionEvent event) {
        if (!left.get()) {
            notifier.accept(event);
        }
    }

    private List<ActorRef> others(List<Address.Pid> among, List<Address.Pid> without) {
        Set<Address.Pid> excluded = new HashSet<>(without);
        excluded.add(pid);
        return among.stream()
                .filter(other -> !excluded.contains(other))
                .map(loop.node::ref)
                .toList();
    }

    /** An expired lease is not revoked until the process has been told that it no longer leads. */
    @Override
    public boolean reliesOnLease() {
        return pid.equals(state.leader());
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public boolean isLeader() {
        return leads(state);
    }

    private boolean leads(Elections.State current) {
        return current.isLedBy(pid) && current.term() != resignedTerm && !left.get();
    }

    @Override
    public Optional<ActorRef> leader() {
        Elections.State current = state;
        return Optional.ofNullable(current.leader())
                .filter(leader -> !leader.equals(pid) || leads(current))
                .map(loop.node::ref);
    }

    @Override
    public long term() {
        return state.term();
    }

    @Override
    public List<ActorRef> peers() {
        return left.get() ? List.of() : others(state.candidates(), List.of());
    }

    @Override
    public void broadcast(Object message) {
        requireNonNull(message, "message");
        peers().forEach(peer -> peer.send(message));
    }

    @Override
    public void resign() {
        Elections.State current = state;
        if (leads(current)) {
            resignedTerm = current.term();
            loop.execute(() -> {
                if (!left.get() && state.term() == current.term()) {
                    elections.withdraw(folder, pid);
                    elections.enter(folder, pid);
                }
            });
        }
    }

    @Override
    public void leave() {
        if (!left.getAndSet(true)) {
            loop.execute(() -> {
                elections.withdraw(folder, pid);
                loop.remove(this);
            });
            onLeave.run();
        }
    }

    @Override
    public String toString() {
        return "the election '" + Formatting.printable(name) + "'";
    }
}
