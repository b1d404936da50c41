package io.actorboot.internal.cluster.election;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.internal.cluster.reconcile.LeaseValidity;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.ClusterMessage.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One node's part in one election among fixed voters. It is a state machine with no thread and no timer: its owner
 * calls {@link #receive} for each message and {@link #tick} as time passes.
 *
 * <p>The protocol is Raft's leader election with pre-vote and a leader lease. A voter that has a candidate, and has
 * heard no leader for a random time, sends PROBE to ask whether the other voters would vote for it. A probe binds
 * nobody, so a node that is cut off cannot disturb a working leader. If a majority answers WILLING, the voter chooses a
 * new term and sends ASK. If a majority answers GRANT, its first candidate becomes the leader. The leader sends a
 * heartbeat (BEAT), and each ECHO from a follower renews that follower's support. A leader whose support runs out steps
 * down. A node that is not a voter can follow the leader, and announces its candidates with HELLO.
 *
 * <p>Raft writes the term and the vote to disk. A voter has no disk, so the second and third rules replace it.
 *
 * <ol>
 *   <li>A voter that sends GRANT or ECHO promises to support no other node for one time-out. A leader relies on a
 *       majority's support for a little less than a time-out, counted from before it sent its request. So there are
 *       never two leaders at once.
 *   <li>A voter that has just started may have forgotten a promise, so it supports nobody for the longest time-out.
 *   <li>A voter that has just started may also have forgotten its vote in a term. So each term belongs to one voter:
 *       the term modulo the number of voters is that voter's index. A new term is also no less than the time of day,
 *       which keeps a restarted voter from using one of its own terms again.
 * </ol>
 */
final class Voter {

    private final Rules rules;
    private final Environment environment;
    private final String election;
    private final List<Address.Pid> localCandidates = new ArrayList<>();

    private Role role = Role.FOLLOWER;
    private long highestTerm;
    private long nextElection;
    private long nextHeartbeat;
    private long heardAt;

    private @Nullable String promisedTo;
    private long promisedTerm;
    private long promisedUntil;

    /** The latest known leader. A heartbeat with a term below {@code lowestTerm} is out of date. */
    private Address.@Nullable Pid leader;

    private long term;
    private long lowestTerm;
    private List<Address.Pid> candidates = List.of();

    // These fields are used while this node probes, asks for votes or leads.
    private long askedTerm;
    private long askedAt;
    private final Map<String, Long> support = new HashMap<>();
    private final Map<String, RemoteCandidates> remoteCandidates = new TreeMap<>();
    private @Nullable LeaseValidity validity;

    Voter(Rules rules, Environment environment, String election) {
        this.rules = rules;
        this.environment = environment;
        this.election = election;
        this.heardAt = environment.nanoTime();
        this.nextHeartbeat = heardAt;
        this.promisedUntil = heardAt;
        resetElectionTimer(0);
    }

    Elections.State state() {
        return new Elections.State(
                validity == null || validity.getAsBoolean() ? leader : null, term, validity, candidates);
    }

    void enter(Address.Pid candidate) {
        localCandidates.add(candidate);
        updateCandidates(candidates);
    }

    void withdraw(Address.Pid candidate) {
        localCandidates.remove(candidate);
        if (role == Role.LEADER && candidate.equals(leader)) {
            Set<String> followers = followers();
            stepDown();
            followers.forEach(node -> send(node, Step.RESIGN, term, 0, List.of()));
            resetElectionTimer(2 * rules.timeout()); // lets the other nodes try first
        } else if (localCandidates.isEmpty() && role != Role.LEADER) {
            role = Role.FOLLOWER;
        }
        updateCandidates(candidates);
    }

    boolean lacksALeader() {
        return !localCandidates.isEmpty() && state().leader() == null;
    }

    /** Whether this object can be discarded, because it has no candidate, no leader and no promise to keep. */
    boolean isIdle() {
        return localCandidates.isEmpty() && leader == null && environment.nanoTime() - heardAt > 4 * rules.timeout();
    }

    /** Returns the longest time that the owner may wait before it calls {@link #tick}. */
    long nanosToNextTick() {
        long now = environment.nanoTime();
        long due = validity != null ? validity.nanosLeft() : nextElection - now;
        return Math.max(0, validity != null || !rules.isVoter() ? Math.min(due, nextHeartbeat - now) : due);
    }

    void tick() {
        long now = environment.nanoTime();
        if (validity != null && !validity.getAsBoolean()) {
            stepDown();
        }
        if (role != Role.LEADER && now - nextElection >= 0) {
            leader = null;
            role = Role.FOLLOWER;
            resetElectionTimer(rules.timeout());
            if (!localCandidates.isEmpty() && maySupport(rules.self())) {
                requestSupport(Role.PROBING, Step.PROBE, 0);
            }
        }
        if (now - nextHeartbeat >= 0) {
            nextHeartbeat = now + (role == Role.LEADER ? rules.heartbeat() : rules.timeout());
            if (role == Role.LEADER) {
                sendHeartbeat(now);
            } else if (!rules.isVoter() && leader == null && !localCandidates.isEmpty()) {
                rules.others().forEach(node -> send(node, Step.HELLO, 0, 0, localCandidates));
            }
        }
    }

    void receive(String from, ClusterMessage.Vote vote) {
        boolean counts = rules.voters().contains(from);
        if (!counts && vote.step() != Step.HELLO) {
            return;
        }
        heardAt = environment.nanoTime();
        switch (vote.step()) {
            case PROBE -> {
                if (role != Role.LEADER && role != Role.ASKING && maySupport(from)) {
                    send(from, Step.WILLING, highestTerm, vote.stamp(), List.of());
                }
            }
            case WILLING -> onSupport(Role.PROBING, from, vote.stamp() == askedAt, vote);
            case ASK -> onVoteRequest(from, vote);
            case GRANT -> onSupport(Role.ASKING, from, vote.term() == askedTerm && vote.stamp() == askedAt, vote);
            case BEAT -> onHeartbeat(from, vote);
            case ECHO, HELLO -> onFollowerReply(from, vote);
            case OUTDATED -> onOutdated(vote.term());
            case RESIGN -> onResigned(from, vote.term());
        }
        highestTerm = Math.max(highestTerm, vote.term());
    }

    private boolean maySupport(String node) {
        long now = environment.nanoTime();
        return rules.isVoter()
                && now - rules.startedAt() >= 2 * rules.timeout() // (2)
                && (node.equals(promisedTo) || now - promisedUntil >= 0); // (1)
    }

    private void promise(String node, long inTerm) {
        promisedTerm = node.equals(promisedTo) ? Math.max(promisedTerm, inTerm) : inTerm;
        promisedTo = node;
        promisedUntil = environment.nanoTime() + rules.timeout();
    }

    private void resetElectionTimer(long least) {
        nextElection = environment.nanoTime() + least + environment.random().nextLong(rules.timeout());
    }

    private void requestSupport(Role as, Step step, long inTerm) {
        role = as;
        askedTerm = inTerm;
        askedAt = environment.nanoTime();
        support.clear();
        rules.others().forEach(node -> send(node, step, inTerm, askedAt, List.of()));
        advanceIfMajority();
    }

    private void onSupport(Role expected, String from, boolean isCurrent, ClusterMessage.Vote vote) {
        if (role == expected && isCurrent) {
            highestTerm = Math.max(highestTerm, vote.term());
            support.put(from, askedAt);
            advanceIfMajority();
        }
    }

    private void advanceIfMajority() {
        if (support.size() + 1 < rules.majority()) {
            return;
        }
        if (role == Role.PROBING) {
            long round = Math.max(highestTerm / rules.voters().size() + 1, environment.epochMillis());
            highestTerm = round * rules.voters().size() + rules.voters().indexOf(rules.self()); // (3)
            resetElectionTimer(rules.timeout());
            requestSupport(Role.ASKING, Step.ASK, highestTerm);
        } else if (environment.nanoTime() - (askedAt + rules.trustedNanos()) < 0) {
            becomeLeader();
        }
    }

    private void becomeLeader() {
        long now = environment.nanoTime();
        role = Role.LEADER;
        leader = localCandidates.getFirst();
        term = askedTerm;
        lowestTerm = term;
        validity = new LeaseValidity(environment::nanoTime, askedAt + rules.trustedNanos());
        remoteCandidates.clear();
        candidates.stream()
                .filter(pid -> !pid.node().equals(rules.self()))
                .collect(Collectors.groupingBy(Address.Pid::node))
                .forEach((node, pids) -> remoteCandidates.put(node, new RemoteCandidates(pids, now)));
        nextHeartbeat = now + rules.heartbeat();
        sendHeartbeat(now);
    }

    private void sendHeartbeat(long now) {
        remoteCandidates.values().removeIf(remote -> now - remote.heardAt() > 4 * rules.timeout());
        updateCandidates(remoteCandidates.values().stream()
                .flatMap(remote -> remote.pids().stream())
                .toList());
        List<Address.Pid> pids = Stream.concat(Stream.of(requireNonNull(leader)), candidates.stream())
                .distinct()
                .toList();
        followers().forEach(node -> send(node, Step.BEAT, term, now, pids));
        extendLeadership();
    }

    private Set<String> followers() {
        Set<String> nodes = new TreeSet<>(rules.others());
        nodes.addAll(remoteCandidates.keySet());
        return nodes;
    }

    /**
     * Extends the leadership from the latest time at which a majority supported it. The leader counts as supporting
     * itself.
     */
    private void extendLeadership() {
        long now = environment.nanoTime();
        long age = Stream.concat(Stream.of(0L), support.values().stream().map(stamp -> now - stamp))
                .sorted()
                .toList()
                .get(rules.majority() - 1);
        requireNonNull(validity).extend(now - age + rules.trustedNanos()); // (1)
    }

    private void stepDown() {
        if (validity != null) {
            validity.expire();
            lowestTerm = term + 1;
            leader = null;
            resetElectionTimer(rules.timeout());
        }
        validity = null;
        role = Role.FOLLOWER;
    }

    private void onVoteRequest(String from, ClusterMessage.Vote vote) {
        if (role != Role.LEADER && role != Role.ASKING && vote.term() > highestTerm && maySupport(from)) {
            role = Role.FOLLOWER;
            promise(from, vote.term());
            resetElectionTimer(rules.timeout());
            send(from, Step.GRANT, vote.term(), vote.stamp(), List.of());
        }
    }

    private void onHeartbeat(String from, ClusterMessage.Vote vote) {
        if (vote.term() < lowestTerm || vote.pids().isEmpty()) {
            send(from, Step.OUTDATED, term, 0, List.of());
            return;
        }
        stepDown();
        leader = vote.pids().getFirst();
        term = vote.term();
        lowestTerm = term;
        updateCandidates(vote.pids());
        resetElectionTimer(rules.timeout());
        boolean supports = maySupport(from);
        if (supports) {
            promise(from, term);
        }
        send(from, supports ? Step.ECHO : Step.HELLO, term, vote.stamp(), localCandidates);
    }

    private void onFollowerReply(String from, ClusterMessage.Vote vote) {
        if (role != Role.LEADER) {
            return;
        }
        long now = environment.nanoTime();
        List<Address.Pid> pids =
                vote.pids().stream().filter(pid -> pid.node().equals(from)).toList();
        remoteCandidates.compute(from, (node, before) -> pids.isEmpty() ? null : new RemoteCandidates(pids, now));
        if (vote.step() == Step.ECHO && vote.term() == term && vote.stamp() - askedAt >= 0 && now - vote.stamp() >= 0) {
            support.merge(from, vote.stamp(), (one, other) -> one - other > 0 ? one : other);
            extendLeadership();
        }
    }

    private void onOutdated(long laterTerm) {
        if (role == Role.LEADER && laterTerm > term) {
            stepDown();
        }
    }

    private void onResigned(String from, long endedTerm) {
        if (from.equals(promisedTo) && promisedTerm <= endedTerm) {
            promisedUntil = environment.nanoTime();
        }
        if (role != Role.LEADER && endedTerm == term) {
            leader = null;
            lowestTerm = term + 1;
            resetElectionTimer(0);
        }
    }

    /** Takes the other nodes' candidates from the given list, and this node's candidates from its own list. */
    private void updateCandidates(List<Address.Pid> heard) {
        List<Address.Pid> all = Stream.concat(
                        heard.stream().filter(pid -> !pid.node().equals(rules.self())), localCandidates.stream())
                .toList();
        candidates = all.equals(candidates) ? candidates : all;
    }

    private void send(String node, Step step, long inTerm, long stamp, List<Address.Pid> pids) {
        environment.send(node, new ClusterMessage.Vote(election, rules.hash(), step, inTerm, stamp, List.copyOf(pids)));
    }

    /**
     * The settings that all elections of a node share. Times are in nanoseconds.
     *
     * @param startedAt when this node started
     * @param hash equal on nodes that have the same voters and timing
     */
    record Rules(String self, List<String> voters, long timeout, long heartbeat, long startedAt, int hash) {

        boolean isVoter() {
            return voters.contains(self);
        }

        List<String> others() {
            return voters.stream().filter(voter -> !voter.equals(self)).toList();
        }

        int majority() {
            return voters.size() / 2 + 1;
        }

        /**
         * How long a leader relies on a promise. It is shorter than the promise, because clocks run at different rates.
         */
        long trustedNanos() {
            return timeout / 10 * 9;
        }
    }

    /** The clocks, the random numbers and the network. A message may be lost, delayed or reordered. */
    interface Environment {

        long nanoTime();

        long epochMillis();

        RandomGenerator random();

        void send(String node, ClusterMessage.Vote vote);
    }

    private enum Role {
        FOLLOWER,
        PROBING,
        ASKING,
        LEADER
    }

    private record RemoteCandidates(List<Address.Pid> pids, long heardAt) {}
}
