package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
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
 * One node's part in one election by fixed voters. It has no thread and no timer: its owner passes it messages and
 * ticks. It is Raft's election with pre-vote and a leader's lease, changed where Raft counts on a disk.
 *
 * <ol>
 *   <li>A voter that grants or echoes supports nobody else for one time-out. A leader trusts a majority's support for a
 *       little less, counted from before it asked. So there are never two leaders at once.
 *   <li>A voter that has just started may have forgotten such a promise, and so sits out the longest time-out.
 *   <li>It may have forgotten its vote in a term too. So each term belongs to one voter, by its remainder, and a new
 *       one is no less than the time of day, which keeps a restarted voter from using one of its own again.
 * </ol>
 */
final class Voter {

    private final Rules rules;
    private final World world;
    private final String election;
    private final List<Address.Pid> own = new ArrayList<>();

    private Role role = Role.FOLLOWER;
    private long highestTerm;
    private long nextElection;
    private long nextGreeting;
    private long heardAt;

    private @Nullable String promisedTo;
    private long promisedTerm;
    private long promisedUntil;

    /** The latest leader that is known. Heartbeats of a term below {@code lowestTerm} are out of date. */
    private Address.@Nullable Pid leader;

    private long term;
    private long lowestTerm;
    private List<Address.Pid> candidates = List.of();

    // While it probes, asks or leads.
    private long askedTerm;
    private long askedAt;
    private final Map<String, Long> support = new HashMap<>();
    private final Map<String, Presence> presences = new TreeMap<>();
    private @Nullable Tenure tenure;

    Voter(Rules rules, World world, String election) {
        this.rules = rules;
        this.world = world;
        this.election = election;
        this.heardAt = world.nanoTime();
        this.nextGreeting = heardAt;
        this.promisedUntil = heardAt;
        postpone(0);
    }

    Elections.Standing standing() {
        return new Elections.Standing(
                tenure == null || tenure.getAsBoolean() ? leader : null, term, tenure, candidates);
    }

    void enter(Address.Pid candidate) {
        own.add(candidate);
        list(candidates);
    }

    void withdraw(Address.Pid candidate) {
        own.remove(candidate);
        if (role == Role.LEADER && candidate.equals(leader)) {
            Set<String> audience = audience();
            stepDown();
            audience.forEach(node -> send(node, Step.RESIGN, term, 0, List.of()));
            postpone(2 * rules.timeout()); // the others first
        } else if (own.isEmpty() && role != Role.LEADER) {
            role = Role.FOLLOWER;
        }
        list(candidates);
    }

    boolean lacksALeader() {
        return !own.isEmpty() && standing().leader() == null;
    }

    /** Whether it may be forgotten: it has no candidate, no leader and no promise. */
    boolean isIdle() {
        return own.isEmpty() && leader == null && world.nanoTime() - heardAt > 4 * rules.timeout();
    }

    /** The longest that the next tick may wait. */
    long nanosToNextTick() {
        long now = world.nanoTime();
        long due = tenure != null ? tenure.nanosLeft() : nextElection - now;
        return Math.max(0, tenure != null || !rules.votes() ? Math.min(due, nextGreeting - now) : due);
    }

    void tick() {
        long now = world.nanoTime();
        if (tenure != null && !tenure.getAsBoolean()) {
            stepDown();
        }
        if (role != Role.LEADER && now - nextElection >= 0) {
            leader = null;
            role = Role.FOLLOWER;
            postpone(rules.timeout());
            if (!own.isEmpty() && isFreeFor(rules.self())) {
                canvass(Role.PROBING, Step.PROBE, 0);
            }
        }
        if (now - nextGreeting >= 0) {
            nextGreeting = now + (role == Role.LEADER ? rules.heartbeat() : rules.timeout());
            if (role == Role.LEADER) {
                beat(now);
            } else if (!rules.votes() && leader == null && !own.isEmpty()) {
                rules.others().forEach(node -> send(node, Step.HELLO, 0, 0, own));
            }
        }
    }

    void receive(String from, ClusterMessage.Vote vote) {
        boolean counts = rules.voters().contains(from);
        if (!counts && vote.step() != Step.HELLO) {
            return;
        }
        heardAt = world.nanoTime();
        switch (vote.step()) {
            case PROBE -> {
                if (role != Role.LEADER && role != Role.ASKING && isFreeFor(from)) {
                    send(from, Step.WILLING, highestTerm, vote.stamp(), List.of());
                }
            }
            case WILLING -> supported(Role.PROBING, from, vote.stamp() == askedAt, vote);
            case ASK -> asked(from, vote);
            case GRANT -> supported(Role.ASKING, from, vote.term() == askedTerm && vote.stamp() == askedAt, vote);
            case BEAT -> follow(from, vote);
            case ECHO, HELLO -> greeted(from, vote);
            case OUTDATED -> outdated(vote.term());
            case RESIGN -> resigned(from, vote.term());
        }
        highestTerm = Math.max(highestTerm, vote.term());
    }

    private boolean isFreeFor(String node) {
        long now = world.nanoTime();
        return rules.votes()
                && now - rules.startedAt() >= 2 * rules.timeout() // (2)
                && (node.equals(promisedTo) || now - promisedUntil >= 0); // (1)
    }

    private void promise(String node, long inTerm) {
        promisedTerm = node.equals(promisedTo) ? Math.max(promisedTerm, inTerm) : inTerm;
        promisedTo = node;
        promisedUntil = world.nanoTime() + rules.timeout();
    }

    private void postpone(long least) {
        nextElection = world.nanoTime() + least + world.random().nextLong(rules.timeout());
    }

    private void canvass(Role as, Step step, long inTerm) {
        role = as;
        askedTerm = inTerm;
        askedAt = world.nanoTime();
        support.clear();
        rules.others().forEach(node -> send(node, step, inTerm, askedAt, List.of()));
        count();
    }

    private void supported(Role expected, String from, boolean isCurrent, ClusterMessage.Vote vote) {
        if (role == expected && isCurrent) {
            highestTerm = Math.max(highestTerm, vote.term());
            support.put(from, askedAt);
            count();
        }
    }

    private void count() {
        if (support.size() + 1 < rules.majority()) {
            return;
        }
        if (role == Role.PROBING) {
            long round = Math.max(highestTerm / rules.voters().size() + 1, world.epochMillis());
            highestTerm = round * rules.voters().size() + rules.voters().indexOf(rules.self()); // (3)
            postpone(rules.timeout());
            canvass(Role.ASKING, Step.ASK, highestTerm);
        } else if (world.nanoTime() - (askedAt + rules.trusted()) < 0) {
            lead();
        }
    }

    private void lead() {
        long now = world.nanoTime();
        role = Role.LEADER;
        leader = own.getFirst();
        term = askedTerm;
        lowestTerm = term;
        tenure = new Tenure(world::nanoTime, askedAt + rules.trusted());
        presences.clear();
        candidates.stream()
                .filter(pid -> !pid.node().equals(rules.self()))
                .collect(Collectors.groupingBy(Address.Pid::node))
                .forEach((node, pids) -> presences.put(node, new Presence(pids, now)));
        nextGreeting = now + rules.heartbeat();
        beat(now);
    }

    private void beat(long now) {
        presences.values().removeIf(presence -> now - presence.heardAt() > 4 * rules.timeout());
        list(presences.values().stream()
                .flatMap(presence -> presence.pids().stream())
                .toList());
        List<Address.Pid> pids = Stream.concat(Stream.of(requireNonNull(leader)), candidates.stream())
                .distinct()
                .toList();
        audience().forEach(node -> send(node, Step.BEAT, term, now, pids));
        extend();
    }

    private Set<String> audience() {
        Set<String> nodes = new TreeSet<>(rules.others());
        nodes.addAll(presences.keySet());
        return nodes;
    }

    /** The leader supports itself for as long as it leads. */
    private void extend() {
        long now = world.nanoTime();
        long age = Stream.concat(Stream.of(0L), support.values().stream().map(stamp -> now - stamp))
                .sorted()
                .toList()
                .get(rules.majority() - 1);
        requireNonNull(tenure).extend(now - age + rules.trusted()); // (1)
    }

    private void stepDown() {
        if (tenure != null) {
            tenure.end();
            lowestTerm = term + 1;
            leader = null;
            postpone(rules.timeout());
        }
        tenure = null;
        role = Role.FOLLOWER;
    }

    private void asked(String from, ClusterMessage.Vote vote) {
        if (role != Role.LEADER && role != Role.ASKING && vote.term() > highestTerm && isFreeFor(from)) {
            role = Role.FOLLOWER;
            promise(from, vote.term());
            postpone(rules.timeout());
            send(from, Step.GRANT, vote.term(), vote.stamp(), List.of());
        }
    }

    private void follow(String from, ClusterMessage.Vote vote) {
        if (vote.term() < lowestTerm || vote.pids().isEmpty()) {
            send(from, Step.OUTDATED, term, 0, List.of());
            return;
        }
        stepDown();
        leader = vote.pids().getFirst();
        term = vote.term();
        lowestTerm = term;
        list(vote.pids());
        postpone(rules.timeout());
        boolean supports = isFreeFor(from);
        if (supports) {
            promise(from, term);
        }
        send(from, supports ? Step.ECHO : Step.HELLO, term, vote.stamp(), own);
    }

    private void greeted(String from, ClusterMessage.Vote vote) {
        if (role != Role.LEADER) {
            return;
        }
        long now = world.nanoTime();
        List<Address.Pid> pids =
                vote.pids().stream().filter(pid -> pid.node().equals(from)).toList();
        presences.compute(from, (node, before) -> pids.isEmpty() ? null : new Presence(pids, now));
        if (vote.step() == Step.ECHO && vote.term() == term && vote.stamp() - askedAt >= 0 && now - vote.stamp() >= 0) {
            support.merge(from, vote.stamp(), (one, other) -> one - other > 0 ? one : other);
            extend();
        }
    }

    private void outdated(long laterTerm) {
        if (role == Role.LEADER && laterTerm > term) {
            stepDown();
        }
    }

    private void resigned(String from, long endedTerm) {
        if (from.equals(promisedTo) && promisedTerm <= endedTerm) {
            promisedUntil = world.nanoTime();
        }
        if (role != Role.LEADER && endedTerm == term) {
            leader = null;
            lowestTerm = term + 1;
            postpone(0);
        }
    }

    /** This node knows its own candidates best. */
    private void list(List<Address.Pid> heard) {
        List<Address.Pid> all = Stream.concat(
                        heard.stream().filter(pid -> !pid.node().equals(rules.self())), own.stream())
                .toList();
        candidates = all.equals(candidates) ? candidates : all;
    }

    private void send(String node, Step step, long inTerm, long stamp, List<Address.Pid> pids) {
        world.send(node, new ClusterMessage.Vote(election, rules.hash(), step, inTerm, stamp, List.copyOf(pids)));
    }

    /**
     * What all of a node's elections go by. Times are in nanoseconds.
     *
     * @param startedAt when this node started
     * @param hash the same on nodes whose voters and timing are
     */
    record Rules(String self, List<String> voters, long timeout, long heartbeat, long startedAt, int hash) {

        boolean votes() {
            return voters.contains(self);
        }

        List<String> others() {
            return voters.stream().filter(voter -> !voter.equals(self)).toList();
        }

        int majority() {
            return voters.size() / 2 + 1;
        }

        /** Less than a promise lasts, for clocks that run at different rates. */
        long trusted() {
            return timeout / 10 * 9;
        }
    }

    /** What is outside. A message may be lost, late or overtaken. */
    interface World {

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

    private record Presence(List<Address.Pid> pids, long heardAt) {}
}
