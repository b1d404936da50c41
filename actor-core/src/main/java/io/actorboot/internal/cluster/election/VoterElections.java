package io.actorboot.internal.cluster.election;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.NetworkSpi;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Elections among a fixed list of voters, without a store. This class keeps one {@link Voter} for each election, passes
 * it the messages from other nodes, and calls its {@code tick} method on time.
 */
public final class VoterElections implements Elections, Voter.Environment {

    /** The most elections that messages from other nodes can make this node take part in. */
    private static final int MAX_ELECTIONS = 1_000;

    /** After this many election time-outs without a leader, the node reports a problem. */
    private static final int LEADERLESS_TIMEOUTS = 10;

    private final ClusterEventLoop loop;
    private final Voter.Rules rules;
    private final Map<String, Voter> voters = new LinkedHashMap<>();
    private final Set<String> reported = new HashSet<>();
    private @Nullable Cancellable timer;
    private long timerDue;
    private long lastLedAt;
    private volatile boolean leaderless;

    public VoterElections(ClusterEventLoop loop, ClusterSpec spec) {
        this.loop = loop;
        long timeout = spec.electionTimeout().toNanos();
        int hash = (spec.name() + spec.voters() + timeout + " " + spec.electionHeartbeat()).hashCode();
        this.rules = new Voter.Rules(
                loop.node.name(),
                spec.voters(),
                timeout,
                spec.electionHeartbeat().toNanos(),
                nanoTime(),
                hash);
        this.lastLedAt = nanoTime();
    }

    private Voter voterOf(String election) {
        return voters.computeIfAbsent(election, name -> new Voter(rules, this, name));
    }

    @Override
    public void enter(String election, Address.Pid candidate, String value) {
        voterOf(election).enter(candidate);
        lastLedAt = leaderless ? lastLedAt : nanoTime(); // the time is stale if there was no election
    }

    @Override
    public void withdraw(String election, Address.Pid candidate) {
        voterOf(election).withdraw(candidate);
    }

    @Override
    public State stateOf(String election) {
        Voter voter = voters.get(election);
        return voter == null ? State.NONE : voter.state();
    }

    @Override
    public List<String> namesOf(String kind) {
        return loop.keys.namesIn(kind, voters.keySet());
    }

    @Override
    public void onMessage(String from, ClusterMessage message) {
        if (!(message instanceof ClusterMessage.Vote vote)) {
            return;
        }
        if (vote.rules() != rules.hash()) {
            logIgnoredOnce(from, "its cluster name, voters or timing are not the same as here");
        } else if (!voters.containsKey(vote.election()) && voters.size() >= MAX_ELECTIONS) {
            logIgnoredOnce(from, "this node takes part in " + MAX_ELECTIONS + " elections already");
        } else {
            voterOf(vote.election()).receive(from, vote);
        }
    }

    private void logIgnoredOnce(String from, String why) {
        if (reported.size() < MAX_ELECTIONS && reported.add(from + why)) {
            loop.log.error("{} ignores the votes of {}: {}", loop.node.name(), from, why);
        }
    }

    @Override
    public void reconcile() {
        voters.values().removeIf(Voter::isIdle);
        voters.values().forEach(Voter::tick);
        long now = nanoTime();
        checkLeaderless(now);
        voters.values().stream().mapToLong(Voter::nanosToNextTick).min().ifPresent(delay -> {
            if (timer == null || now + delay - timerDue < 0 || now - timerDue >= 0) {
                if (timer != null) {
                    timer.cancel();
                }
                timerDue = now + delay;
                timer = loop.schedule(delay, () -> {});
            }
        });
    }

    private void checkLeaderless(long now) {
        if (voters.values().stream().noneMatch(Voter::lacksALeader)) {
            lastLedAt = now;
        }
        boolean before = leaderless;
        leaderless = now - lastLedAt > LEADERLESS_TIMEOUTS * rules.timeout();
        if (leaderless && !before) {
            loop.log.warn("On {}, {}", loop.node.name(), problem().orElse(""));
        }
    }

    /** Safe on any thread. */
    public Optional<String> problem() {
        return leaderless
                ? Optional.of("an election has no leader: that needs a candidate on a voter, and a majority of "
                        + rules.voters())
                : Optional.empty();
    }

    @Override
    public long nanoTime() {
        return loop.time.nanoTime();
    }

    @Override
    public long epochMillis() {
        return loop.time.now().toEpochMilli();
    }

    @Override
    public RandomGenerator random() {
        return loop.time.random();
    }

    @Override
    public void send(String node, ClusterMessage.Vote vote) {
        NetworkSpi network = NetworkSpi.of(loop.node);
        // A negative order selects the first link and belongs to no sender, so the vote overtakes the fragments of
        // large messages.
        network.tell(node, -network.links(), vote);
    }
}
