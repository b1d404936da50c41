package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.cluster.Election;
import io.actorboot.cluster.ElectionEvent;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.ProcessSpi;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** One process in one election, which it is told about. */
final class Candidacy implements Election, Party {

    private final Agent agent;
    private final Elections elections;
    private final String name;
    private final String folder;
    private final Address.Pid pid;
    private final Consumer<Object> process;
    private final Runnable forget;
    private final AtomicBoolean left = new AtomicBoolean();
    private volatile Elections.Standing standing = Elections.Standing.NONE;
    private volatile long resignedTerm = -1;

    Candidacy(Agent agent, Elections elections, String name, ActorContext ctx, Runnable forget) {
        this.agent = agent;
        this.elections = elections;
        this.name = name;
        this.folder = agent.paths.folder("elections", name);
        this.pid = (Address.Pid) ctx.self().address();
        this.process = ProcessSpi.of(ctx).notifier();
        this.forget = forget;
    }

    void begin() {
        agent.execute(() -> {
            elections.enter(folder, pid);
            agent.add(this);
        });
    }

    @Override
    public void review() {
        Elections.Standing before = standing;
        Elections.Standing seen = elections.standing(folder);
        long term = seen.leader() == null ? before.term() : seen.term();
        standing = new Elections.Standing(seen.leader(), term, seen.tenure(), seen.candidates());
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
                                    this, Optional.ofNullable(seen.leader()).map(agent.node::ref), term));
        }
    }

    private void tell(ElectionEvent event) {
        if (!left.get()) {
            process.accept(event);
        }
    }

    private List<ActorRef> others(List<Address.Pid> among, List<Address.Pid> without) {
        Set<Address.Pid> excluded = new HashSet<>(without);
        excluded.add(pid);
        return among.stream()
                .filter(other -> !excluded.contains(other))
                .map(agent.node::ref)
                .toList();
    }

    /** A lapsed lease is not given up before the process has been told. */
    @Override
    public boolean isActing() {
        return pid.equals(standing.leader());
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public boolean isLeader() {
        return leads(standing);
    }

    private boolean leads(Elections.Standing now) {
        return now.isLedBy(pid) && now.term() != resignedTerm && !left.get();
    }

    @Override
    public Optional<ActorRef> leader() {
        Elections.Standing now = standing;
        return Optional.ofNullable(now.leader())
                .filter(leader -> !leader.equals(pid) || leads(now))
                .map(agent.node::ref);
    }

    @Override
    public long term() {
        return standing.term();
    }

    @Override
    public List<ActorRef> peers() {
        return left.get() ? List.of() : others(standing.candidates(), List.of());
    }

    @Override
    public void broadcast(Object message) {
        requireNonNull(message, "message");
        peers().forEach(peer -> peer.send(message));
    }

    @Override
    public void resign() {
        Elections.Standing now = standing;
        if (leads(now)) {
            resignedTerm = now.term();
            agent.execute(() -> {
                if (!left.get() && standing.term() == now.term()) {
                    elections.withdraw(folder, pid);
                    elections.enter(folder, pid);
                }
            });
        }
    }

    @Override
    public void leave() {
        if (!left.getAndSet(true)) {
            agent.execute(() -> {
                elections.withdraw(folder, pid);
                agent.remove(this);
            });
            forget.run();
        }
    }

    @Override
    public String toString() {
        return "the election '" + Formatting.printable(name) + "'";
    }
}
