package io.actorboot.internal.cluster.election;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Address;
import io.actorboot.spi.transport.ClusterMessage.Vote;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Voters on a network that delays, reorders, repeats and loses, with partitions, freezes and restarts, by seed. */
class VoterTest {

    private static final long MS = 1_000_000;
    private static final long TIMEOUT = 150 * MS;

    @Test
    @Tag("long")
    void neverTwoLeadersInATermOrAtOnceAndAlwaysOneInTheEnd() {
        long terms = 0;
        for (long seed = 1; seed <= 3_000; seed++) {
            Schedule schedule = new Schedule(seed, 1 + (int) (seed % 5), (int) (seed % 2));
            schedule.lossy = true;
            for (int step = 0; step < 25; step++) {
                schedule.upset();
                schedule.pass(schedule.random.nextLong(seed % 3 == 0 ? 100 : 600) * MS);
            }
            schedule.calm();
            assertThat(schedule.leaders()).as("the leaders with seed %d", seed).hasSize(1);
            assertThat(schedule.nodes)
                    .as("who is followed with seed %d", seed)
                    .allMatch(node -> schedule.leaders()
                            .getFirst()
                            .pid
                            .equals(node.voter.state().leader()));
            terms += schedule.leaderOfTerm.size();
        }
        assertThat(terms).as("terms in all schedules").isGreaterThan(9_000);
    }

    @Test
    void theMajorityIsOfTheListAndALeaderWithoutOneStepsDown() {
        Schedule schedule = new Schedule(1, 5, 0).calm();
        Node old = schedule.leaders().getFirst();
        old.side = 1;
        schedule.nodes.stream().filter(node -> node != old).findFirst().orElseThrow().side = 1;
        schedule.pass(TIMEOUT);
        assertThat(old.leads()).isFalse();
        schedule.pass(2_000 * MS);
        Node next = schedule.leaders().getFirst();
        assertThat(next.side).isZero();

        next.side = 2;
        schedule.pass(5_000 * MS);
        assertThat(schedule.leaders()).isEmpty();
    }

    @Test
    void aVoterThatWasCutOffComesBackWithoutDeposingTheLeader() {
        Schedule schedule = new Schedule(2, 3, 0).calm();
        Node leader = schedule.leaders().getFirst();
        schedule.nodes.stream().filter(node -> node != leader).findFirst().orElseThrow().side = 1;
        schedule.pass(5_000 * MS);
        schedule.calm();
        assertThat(schedule.leaderOfTerm).hasSize(1);
        assertThat(leader.leads()).isTrue();
    }

    @Test
    void aRestartedVoterSitsOutTheLongestTimeOut() {
        Schedule schedule = new Schedule(3, 1, 0).calm();
        schedule.nodes.getFirst().restart();
        schedule.pass(2 * TIMEOUT - 5 * MS);
        assertThat(schedule.leaders()).isEmpty();
        schedule.pass(3 * TIMEOUT);
        assertThat(schedule.leaders()).hasSize(1);
    }

    @Test
    void otherPeersFollowButNeitherVoteNorLead() {
        Schedule schedule = new Schedule(4, 3, 3).calm();
        assertThat(schedule.nodes)
                .allMatch(node -> node.voter.state().candidates().size() == 6);

        schedule.nodes.get(0).side = 1;
        schedule.nodes.get(1).side = 2;
        schedule.pass(5_000 * MS);
        assertThat(schedule.leaders()).isEmpty();
    }

    private static final class Schedule {
        final SplittableRandom random;
        final List<Node> nodes = new ArrayList<>();
        final Map<Long, Address.Pid> leaderOfTerm = new HashMap<>();
        final PriorityQueue<Task> agenda =
                new PriorityQueue<>(Comparator.comparingLong(Task::at).thenComparingLong(Task::number));
        final List<String> voters;
        final long seed;
        boolean lossy;
        long now;
        long tasks;

        Schedule(long seed, int voterCount, int others) {
            this.seed = seed;
            this.random = new SplittableRandom(seed);
            this.voters =
                    IntStream.range(0, voterCount).mapToObj(i -> "n" + i + "@h").toList();
            IntStream.range(0, voterCount + others).forEach(i -> nodes.add(new Node(this, "n" + i + "@h")));
        }

        void after(long delay, Runnable code) {
            agenda.add(new Task(now + delay, tasks++, code));
        }

        void upset() {
            Node node = leaders().isEmpty() || random.nextBoolean()
                    ? nodes.get(random.nextInt(nodes.size()))
                    : leaders().getFirst();
            switch (random.nextInt(8)) {
                case 0 -> nodes.forEach(any -> any.side = random.nextInt(2));
                case 1 -> nodes.forEach(Node::mend);
                case 2 -> node.restart();
                case 3 -> nodes.stream().filter(any -> !any.leads()).forEach(Node::restart);
                case 4 -> node.frozenUntil = now + random.nextLong(600 * MS);
                case 5 -> node.deafTo.add(nodes.get(random.nextInt(nodes.size())).name);
                case 6 -> node.resign();
                default -> node.side = 1 - node.side;
            }
        }

        Schedule calm() {
            lossy = false;
            nodes.forEach(Node::mend);
            pass(4_000 * MS);
            return this;
        }

        void pass(long nanos) {
            long end = now + nanos;
            while (!agenda.isEmpty() && agenda.peek().at() <= end) {
                Task task = agenda.remove();
                now = task.at();
                task.code().run();
                check();
            }
            now = end;
        }

        private void check() {
            List<Node> leaders = leaders();
            if (leaders.size() > 1) {
                throw new AssertionError("two leaders at once with seed " + seed);
            }
            for (Node node : leaders) {
                Address.Pid first = leaderOfTerm.putIfAbsent(node.voter.state().term(), node.pid);
                if (first != null && !first.equals(node.pid)) {
                    throw new AssertionError("two leaders in a term with seed " + seed);
                }
            }
        }

        List<Node> leaders() {
            return nodes.stream().filter(Node::leads).toList();
        }
    }

    private record Task(long at, long number, Runnable code) {}

    private static final class Node implements Voter.Environment {
        final Schedule schedule;
        final String name;
        final Set<String> deafTo = new HashSet<>();
        final double rate;
        Voter voter;
        Address.Pid pid;
        long origin;
        long frozenUntil;
        long ticks;
        int side;

        Node(Schedule schedule, String name) {
            this.schedule = schedule;
            this.name = name;
            this.rate = schedule.random.nextDouble(0.98, 1.02);
            restart();
        }

        void restart() {
            origin = schedule.random.nextLong();
            pid = new Address.Pid(name, schedule.tasks + 1, 1);
            voter = new Voter(new Voter.Rules(name, schedule.voters, TIMEOUT, 50 * MS, nanoTime(), 0), this, "e");
            voter.enter(pid);
            tick();
        }

        void resign() {
            voter.withdraw(pid);
            voter.enter(pid);
            tick();
        }

        void mend() {
            side = 0;
            deafTo.clear();
        }

        boolean leads() {
            return voter.state().isLedBy(pid);
        }

        void tick() {
            voter.tick();
            long mine = ++ticks;
            schedule.after(
                    voter.nanosToNextTick() + MS / 10,
                    () -> whenAwake(() -> {
                        if (mine == ticks) {
                            tick();
                        }
                    }));
        }

        void whenAwake(Runnable code) {
            if (frozenUntil > schedule.now) {
                schedule.after(frozenUntil - schedule.now, () -> whenAwake(code));
            } else {
                code.run();
            }
        }

        @Override
        public long nanoTime() {
            return origin + (long) (schedule.now * rate);
        }

        @Override
        public long epochMillis() {
            return (long) (schedule.now * rate / MS);
        }

        @Override
        public RandomGenerator random() {
            return schedule.random;
        }

        @Override
        public void send(String to, Vote vote) {
            Node target = schedule.nodes.get(to.charAt(1) - '0');
            int luck = schedule.lossy ? schedule.random.nextInt(20) : 10;
            int copies = target.side != side || target.deafTo.contains(name) || luck == 0 ? 0 : luck == 1 ? 2 : 1;
            for (int copy = 0; copy < copies; copy++) {
                schedule.after(
                        schedule.random.nextLong(luck <= 3 ? 400 * MS : 5 * MS),
                        () -> target.whenAwake(() -> {
                            target.voter.receive(name, vote);
                            target.tick();
                        }));
            }
        }
    }
}
