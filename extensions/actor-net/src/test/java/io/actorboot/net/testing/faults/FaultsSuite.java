package io.actorboot.net.testing.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.Address;
import io.actorboot.net.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Separate JVMs on a real coordinator, each calling every key again and again while something goes wrong. */
@Timeout(300)
@Tag("long")
public abstract class FaultsSuite {

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    protected Path folder;

    private final List<Jvm> members = new ArrayList<>();
    private Map<String, GrowingFile<Register.Line>> registers;
    private Hosts hosts;
    private int leaseSeconds = 5;
    private String classPath = System.getProperty("java.class.path");

    /** Starts the coordinator on loopback, or starts it again with its data. */
    protected abstract void startCoordinator();

    /** Starts the coordinator on the first host, or with a member on each of the first hosts if it has members. */
    protected abstract void startCoordinator(Hosts on, int memberCount);

    /** Kills the coordinator. */
    protected abstract void crashCoordinator();

    protected abstract void closeCoordinator();

    /** The port on which the nodes reach the coordinator. */
    protected abstract int coordinatorPort();

    /** Returns a main class that runs {@link Member}. It is given the folder, a name, the lease and the addresses. */
    protected abstract Class<?> main();

    protected abstract List<String> addresses();

    /** The entry is a line of the log with its stack trace. */
    protected boolean isExpectedError(String entry) {
        return false;
    }

    protected List<String> durableKeys() {
        return List.of();
    }

    /** Returns the operations that each durable key has stored. */
    protected Map<String, List<String>> storedOperations() {
        return Map.of();
    }

    @BeforeEach
    void openRegisters() {
        registers = History.registersIn(folder);
    }

    @AfterEach
    void stopEverything() {
        members.forEach(member -> member.process.destroyForcibly().onExit().join());
        closeCoordinator();
        if (hosts != null) {
            hosts.close();
        }
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().pollInSameThread().atMost(Duration.ofSeconds(90)).untilAsserted(assertion);
    }

    private Jvm launch(List<String> launcher, String name) throws IOException {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                classPath,
                main().getName(),
                folder.toString(),
                name,
                String.valueOf(leaseSeconds)));
        command.addAll(addresses());
        Jvm member = new Jvm(
                name,
                new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .redirectOutput(ProcessBuilder.Redirect.appendTo(
                                folder.resolve(name + ".log").toFile()))
                        .start());
        members.add(member);
        awaitService(member);
        return member;
    }

    /** The first node is the leader, and runs the singleton. */
    private void threeOnLoopback() throws IOException {
        startCoordinator();
        for (String name : List.of("a", "b", "c")) {
            launch(List.of(), name + "@localhost");
        }
        awaitService(members);
    }

    private void inNamespaces(int nodes, int coordinatorMembers) throws IOException {
        hosts = new Hosts();
        hosts.create(nodes);
        startCoordinator(hosts, coordinatorMembers);
        for (int host = nodes; host >= 1; host--) {
            launch(hosts.launcher(host), "n@" + Hosts.address(host));
        }
        awaitService(members);
    }

    private void awaitService(Jvm member) throws IOException {
        awaitService(List.of(member));
    }

    /** Waits until each of these nodes gets a new write to every key acknowledged, and a leader's write is accepted. */
    private void awaitService(List<Jvm> callers) throws IOException {
        Map<Jvm, Integer> before = new HashMap<>();
        for (Jvm caller : callers) {
            before.put(caller, caller.calls().size());
        }
        GrowingFile<Register.Line> terms = registers.get(Member.TERMS);
        int led = terms.lines().size();
        for (Jvm caller : callers) {
            eventually(() -> assertThat(caller.calls().stream()
                            .skip(before.get(caller))
                            .filter(call -> call.value() > 0)
                            .map(History.Call::key)
                            .distinct())
                    .as("the keys that have served %s; see %s", caller.name, folder)
                    .hasSize(Member.KEYS.size() + durableKeys().size() + 1));
        }
        eventually(() -> assertThat(terms.lines().size()).isGreaterThan(led));
    }

    private Set<String> owners() throws IOException {
        History history = History.of(registers, List.of());
        return history.registers().keySet().stream()
                .map(key -> Address.Pid.parse(history.accepted(key).getLast().owner())
                        .node())
                .collect(Collectors.toSet());
    }

    /** Waits until only these nodes own the keys and the leadership, and each of them reaches all keys. */
    private void awaitOwners(List<Jvm> expected) throws IOException {
        eventually(() -> assertThat(owners())
                .as("the owners; see %s", folder)
                .containsExactlyInAnyOrderElementsOf(
                        expected.stream().map(member -> member.name).toList()));
        awaitService(expected);
    }

    private History checkedHistory() throws IOException {
        History history = History.read(folder).with(storedOperations());
        System.out.printf(
                "%d calls, %d not acknowledged, %d writes fenced off%n",
                history.calls().size(),
                history.failures().size(),
                history.fencedOff().size());
        assertThat(history.violations()).isEmpty();
        for (String key : List.of(Member.TERMS, Member.SINGLETON)) {
            assertThat(history.accepted(key).stream().map(Register.Line::token).distinct())
                    .as("the tokens of %s, which the fault must have changed", key)
                    .hasSizeGreaterThan(1);
        }
        for (Jvm member : members) {
            assertThat(member.log().split("\\n(?=\\d)"))
                    .filteredOn(entry -> entry.contains(" ERROR "))
                    .allMatch(this::isExpectedError);
        }
        return history;
    }

    @Test
    void aNodeIsKilledAndComesBack() throws Exception {
        threeOnLoopback();

        members.getFirst().process.destroyForcibly();
        awaitOwners(members.subList(1, 3));
        launch(List.of(), "a@localhost");
        awaitOwners(members.subList(1, 4));

        assertThat(checkedHistory().fencedOff()).isEmpty();
    }

    @Test
    void aNodeIsFrozenPastItsLeaseAndThaws() throws Exception {
        threeOnLoopback();

        Programs.signal(members.getFirst().process, "STOP");
        awaitOwners(members.subList(1, 3));
        Programs.signal(members.getFirst().process, "CONT");
        awaitOwners(members);

        assertThat(checkedHistory().fencedOff().stream().map(Register.Line::owner))
                .as("only what a process had begun is left to the fence")
                .doesNotHaveDuplicates();
    }

    @Test
    void aNodeIsCutOffFromTheCoordinatorButNotFromTheOthers() throws Exception {
        inNamespaces(3, 1);

        hosts.drop(3, "tcp sport " + coordinatorPort(), "tcp dport " + coordinatorPort());
        awaitOwners(members.subList(1, 3));
        hosts.heal(3);
        awaitOwners(members);

        assertThat(checkedHistory().fencedOff()).isEmpty();
    }

    @Test
    void fiveHostsAreSplitThreeToTwo() throws Exception {
        inNamespaces(5, 5);
        String majority = "{ " + Hosts.address(1) + ", " + Hosts.address(2) + ", " + Hosts.address(3) + " }";

        List.of(4, 5).forEach(host -> hosts.drop(host, "ip saddr " + majority, "ip daddr " + majority));
        awaitOwners(members.subList(2, 5));
        for (Jvm cutOff : members.subList(0, 2)) {
            int before = cutOff.calls().size();
            eventually(() -> assertThat(cutOff.calls().size()).isGreaterThan(before + Member.KEYS.size()));
            assertThat(cutOff.calls().stream().skip(before)).noneMatch(call -> call.value() > 0);
        }
        List.of(4, 5).forEach(hosts::heal);
        awaitOwners(members);

        assertThat(checkedHistory().fencedOff()).isEmpty();
    }

    @Test
    void theCoordinatorIsRestartedAtOnceAndThenAfterTheLeasesHaveRunOut() throws Exception {
        threeOnLoopback();
        crashCoordinator();
        startCoordinator();
        awaitOwners(members);
        crashCoordinator();
        for (Jvm member : members) {
            eventually(() -> assertThat(member.log()).contains("has lost its lease"));
        }
        startCoordinator();
        awaitService(members);
        awaitOwners(members);

        assertThat(checkedHistory().fencedOff()).isEmpty();
    }

    @Test
    void everyNodeIsRolledAndNoCallFails() throws Exception {
        assertRollsWithNoFailure(classPath, classPath);
    }

    /** Starts three nodes on the first class path, and then replaces them one by one with each further class path. */
    protected final void assertRollsWithNoFailure(String... classPaths) throws Exception {
        leaseSeconds = 10;
        classPath = classPaths[0];
        threeOnLoopback();
        for (int roll = 1; roll < classPaths.length; roll++) {
            classPath = classPaths[roll];
            for (Jvm old : List.copyOf(members.subList(3 * roll - 3, 3 * roll))) {
                old.process.getOutputStream().close();
                assertThat(old.process.waitFor()).isZero();
                launch(List.of(), old.name);
            }
            awaitOwners(members.subList(3 * roll, 3 * roll + 3));
        }

        History history = checkedHistory();
        assertThat(history.failures()).isEmpty();
        assertThat(history.fencedOff()).isEmpty();
    }

    private final class Jvm {

        final String name;
        final Process process;
        private final GrowingFile<History.Call> calls;

        Jvm(String name, Process process) {
            this.name = name;
            this.process = process;
            this.calls = new GrowingFile<>(History.callsOf(folder, process.pid()), History.Call::parse);
        }

        List<History.Call> calls() throws IOException {
            return calls.lines();
        }

        String log() throws IOException {
            return Files.readString(folder.resolve(name + ".log"));
        }
    }
}
