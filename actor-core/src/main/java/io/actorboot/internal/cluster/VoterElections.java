package io.actorboot.internal.cluster;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.NetworkSpi;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Gives each election's {@link Voter} its messages and its ticks. */
final class VoterElections implements Elections, Voter.World {

    /** How many elections other nodes can have this one vote in. */
    private static final int MAX_ELECTIONS = 1_000;

    /** How many time-outs an election may take before that counts as trouble. */
    private static final int PATIENCE = 10;

    private final Agent agent;
    private final Voter.Rules rules;
    private final Map<String, Voter> voters = new LinkedHashMap<>();
    private final Set<String> reported = new HashSet<>();
    private @Nullable Cancellable timer;
    private long timerDue;
    private long ledAt;
    private volatile boolean leaderless;

    VoterElections(Agent agent, ClusterSpec spec) {
        this.agent = agent;
        long timeout = spec.electionTimeout().toNanos();
        int hash = (spec.name() + spec.voters() + timeout + " " + spec.electionHeartbeat()).hashCode();
        this.rules = new Voter.Rules(
                agent.node.name(),
                spec.voters(),
                timeout,
                spec.electionHeartbeat().toNanos(),
                nanoTime(),
                hash);
        this.ledAt = nanoTime();
    }

    private Voter voterOf(String election) {
        return voters.computeIfAbsent(election, name -> new Voter(rules, this, name));
    }

    @Override
    public void enter(String election, Address.Pid candidate) {
        voterOf(election).enter(candidate);
        ledAt = leaderless ? ledAt : nanoTime(); // with no election, no review has kept it up to date
    }

    @Override
    public void withdraw(String election, Address.Pid candidate) {
        voterOf(election).withdraw(candidate);
    }

    @Override
    public Standing standing(String election) {
        Voter voter = voters.get(election);
        return voter == null ? Standing.NONE : voter.standing();
    }

    @Override
    public void heard(String node, ClusterMessage message) {
        if (message instanceof ClusterMessage.Vote vote) {
            receive(node, vote);
        }
    }

    private void receive(String from, ClusterMessage.Vote vote) {
        if (vote.rules() != rules.hash()) {
            complain(from, "its cluster name, voters or timing are not the same as here");
        } else if (!voters.containsKey(vote.election()) && voters.size() >= MAX_ELECTIONS) {
            complain(from, "this node takes part in " + MAX_ELECTIONS + " elections already");
        } else {
            voterOf(vote.election()).receive(from, vote);
        }
    }

    private void complain(String from, String why) {
        if (reported.size() < MAX_ELECTIONS && reported.add(from + why)) {
            agent.log.error("{} ignores the votes of {}: {}", agent.node.name(), from, why);
        }
    }

    @Override
    public void review() {
        voters.values().removeIf(Voter::isIdle);
        voters.values().forEach(Voter::tick);
        long now = nanoTime();
        noteWhetherLed(now);
        voters.values().stream().mapToLong(Voter::nanosToNextTick).min().ifPresent(delay -> {
            if (timer == null || now + delay - timerDue < 0 || now - timerDue >= 0) {
                if (timer != null) {
                    timer.cancel();
                }
                timerDue = now + delay;
                timer = agent.after(delay, () -> {});
            }
        });
    }

    private void noteWhetherLed(long now) {
        if (voters.values().stream().noneMatch(Voter::lacksALeader)) {
            ledAt = now;
        }
        boolean before = leaderless;
        leaderless = now - ledAt > PATIENCE * rules.timeout();
        if (leaderless && !before) {
            agent.log.warn("On {}, {}", agent.node.name(), trouble().orElse(""));
        }
    }

    /** Safe on any thread. */
    Optional<String> trouble() {
        return leaderless
                ? Optional.of("an election has no leader: that needs a candidate on a voter, and a majority of "
                        + rules.voters())
                : Optional.empty();
    }

    @Override
    public long nanoTime() {
        return agent.time.nanoTime();
    }

    @Override
    public long epochMillis() {
        return agent.time.now().toEpochMilli();
    }

    @Override
    public RandomGenerator random() {
        return agent.time.random();
    }

    @Override
    public void send(String node, ClusterMessage.Vote vote) {
        NetworkSpi network = NetworkSpi.of(agent.node);
        // On the first link, in an order that no sender has, so that it passes the fragments of large messages.
        network.tell(node, -network.links(), vote);
    }
}
