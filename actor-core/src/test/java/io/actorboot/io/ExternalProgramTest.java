package io.actorboot.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(value = OS.WINDOWS, disabledReason = "it runs a POSIX shell")
class ExternalProgramTest extends TestNode {

    private Puppet owner;

    @BeforeEach
    void spawnOwner() {
        owner = puppet();
    }

    private static ExternalProgram shell(String script) {
        return ExternalProgram.of("sh", "-c", script).withSystemEnv(true);
    }

    private ActorRef run(ExternalProgram program) {
        ActorRef connection = owner.ask(ctx -> ctx.spawnMeta(program));
        assertThat(((Connected) owner.next()).connection()).isEqualTo(connection);
        return connection;
    }

    private List<Object> rest() {
        List<Object> all = new ArrayList<>();
        do {
            all.add(owner.next());
        } while (!(all.getLast() instanceof Disconnected));
        return all;
    }

    private List<String> linesOf(ExternalProgram program) {
        run(program);
        return rest().stream()
                .filter(TextReceived.class::isInstance)
                .map(line -> ((TextReceived) line).text())
                .toList();
    }

    private long pidOf(ActorRef program) {
        return Long.parseLong(inspected(program).get("pid"));
    }

    /** An orphan that nobody has reaped yet has no command any more. */
    private static void awaitGone(long pid) {
        eventually(() -> assertThat(
                        ProcessHandle.of(pid).flatMap(process -> process.info().command()))
                .isEmpty());
    }

    @Test
    void allOutputComesAsLinesBeforeTheExitCode() {
        ActorRef program = run(shell("printf 'one\\r\\n\\ntwo\\nlast'; printf 'oops\\nagain' >&2; exit 3"));

        List<Object> all = rest();

        assertThat(all)
                .filteredOn(TextReceived.class::isInstance)
                .extracting("text")
                .containsExactly("one", "", "two", "last");
        assertThat(all)
                .filteredOn(StderrReceived.class::isInstance)
                .containsExactly(new StderrReceived(program, "oops"), new StderrReceived(program, "again"));
        Disconnected end = (Disconnected) all.getLast();
        assertThat(end.exitCode()).hasValue(3);
        assertThat(end.status()).hasToString("FAILED (exit code 3)");
    }

    @Test
    void argumentsMeetNoShellAndOneDescriptionRunsTwice() {
        ExternalProgram echo = ExternalProgram.of("printf", "%s\\n", "$HOME; echo *", "a b");

        assertThat(linesOf(echo)).containsExactly("$HOME; echo *", "a b").isEqualTo(linesOf(echo));
    }

    @Test
    void theEnvironmentIsTheGivenOverTheProcesssOverTheSystems() {
        owner.run(ctx -> {
            ctx.env().set("PATH", "of the process");
            ctx.env().set("BOTH", 1);
        });
        ExternalProgram env = ExternalProgram.of("env");

        assertThat(linesOf(env)).isEmpty();
        assertThat(linesOf(env.withSystemEnv(true)))
                .contains("PATH=" + System.getenv("PATH"))
                .doesNotContain("BOTH=1");
        assertThat(linesOf(env.withProcessEnv(true))).containsExactlyInAnyOrder("PATH=of the process", "BOTH=1");
        assertThat(linesOf(env.withEnv("BOTH", "given").withProcessEnv(true).withSystemEnv(true)))
                .contains("PATH=of the process", "BOTH=given");
        assertThatThrownBy(() -> env.withEnv("A=B", "")).hasMessageContaining("cannot be a variable");
    }

    @Test
    void itRunsInItsDirectoryAndItsTargetGetsItsTag(@TempDir Path folder) throws IOException {
        Puppet target = puppet();

        owner.run(ctx -> ctx.spawnMeta(
                ExternalProgram.of("pwd").withDirectory(folder).withTag("where").withTarget(target.ref)));

        assertThat(((Connected) target.next()).info().tag()).contains("where");
        assertThat(((TextReceived) target.next()).text())
                .isEqualTo(folder.toRealPath().toString());
        Disconnected end = (Disconnected) target.next();
        assertThat(end.exitCode()).hasValue(0);
        assertThat(end.status().isNormal()).isTrue();
        assertThat(owner.seen()).isEmpty();
    }

    @Test
    void aFailedLaunchThrowsItsCause(@TempDir Path folder) {
        assertThat(owner.thrownBy(ctx -> ctx.spawnMeta(ExternalProgram.of("no-such-program"))))
                .isInstanceOf(SpawnException.class)
                .hasMessageContainingAll("no-such-program", "No such file");
        assertThat(owner.thrownBy(
                        ctx -> ctx.spawnMeta(ExternalProgram.of("pwd").withDirectory(folder.resolve("gone")))))
                .hasMessageContaining("gone does not exist");
        assertThat(owner.seen()).isEmpty();
    }

    @Test
    void textAndBytesAreWrittenAsGivenAndItsInputCanBeClosed() {
        ActorRef sort = run(ExternalProgram.of("sort"));

        sort.send("b\nc");
        assertThat(sort.call("é\n".getBytes(UTF_8), Boolean.class)).isTrue();
        assertThat(inspected(sort))
                .containsEntry("bytesOut", "6")
                .containsEntry("bytesIn", "0")
                .containsEntry("command", "sort");
        sort.send(7);
        sort.send("a\n");
        sort.send(new EndOfData());
        sort.send("late\n");

        assertThat(rest().subList(0, 3)).extracting("text").containsExactly("a", "b", "cé");
        eventually(() -> assertThat(deadLetters).map(DeadLetter::message).containsExactly(7, "late\n"));
    }

    @Test
    void aProgramThatFillsItsOutputWhileItIsWrittenToDoesNotDeadlock() {
        ActorRef cat = run(ExternalProgram.of("cat").withFraming(Framing.lengthPrefixed(4)));
        byte[] block = new byte[100_000];
        new Random(1).nextBytes(block);

        owner.run(ctx -> IntStream.range(0, 150).forEach(n -> cat.send(block))); // and reads nothing meanwhile
        cat.send(new EndOfData());

        List<Object> all = rest();
        assertThat(all.subList(0, 150)).allMatch(frame -> Arrays.equals(((BytesReceived) frame).bytes(), block));
        assertThat(((Disconnected) all.get(150)).exitCode()).hasValue(0);
    }

    @Test
    void aFloodIsReadOnlyAsFastAsItIsHandled() throws IOException {
        Puppet target = puppet();
        ActorRef yes = owner.ask(ctx -> ctx.spawnMeta(shell("read go; exec yes").withTarget(target.ref)));
        target.next();
        Gate gate = block(target.ref);
        yes.send("go\n");
        long pid = pidOf(yes);

        eventually(() -> assertThat(info(target.ref).mailboxSize()).isGreaterThan(1_000));
        await().during(Duration.ofMillis(300)).until(() -> info(target.ref).mailboxSize() <= 1_025);
        assertThat(Long.parseLong(inspected(yes).get("bytesIn"))).isLessThan(100_000);
        gate.open();
        eventually(() -> assertThat(target.received.size()).isGreaterThan(100_000));

        node.kill(target.ref);
        awaitGone(pid);
    }

    @Test
    void aProgramThatNeverReadsIsCutOffAtItsBound() {
        ActorRef deaf = run(ExternalProgram.of("sleep", "600").withWriteBuffer(1 << 20));
        long pid = pidOf(deaf);

        IntStream.range(0, 30).forEach(n -> deaf.send(new byte[100_000]));

        Disconnected end = (Disconnected) owner.next();
        assertThat(end.status().reason()).contains("does not read");
        assertThat(end.exitCode()).isEmpty();
        awaitGone(pid);
    }

    @Test
    void aLineOverTheLimitEndsTheProgram() {
        run(shell("echo $$; echo far too long a line; sleep 600")
                .withFraming(Framing.lines().withMaxSize(10)));

        long pid = Long.parseLong(((TextReceived) owner.next()).text());

        assertThat(((Disconnected) owner.next()).status().reason()).contains("over the limit of 10");
        awaitGone(pid);
    }

    @Test
    void itAndItsDescendantsAreAskedToStopAndThenKilled(@TempDir Path folder) {
        run(shell("(trap '' TERM; sh -c 'echo $$; exec sleep 600'; :) & "
                        + "trap 'echo > asked' TERM; echo $$; while :; do sleep 600 & wait $!; done")
                .withDirectory(folder));
        List<Long> pids = Stream.generate(owner::next)
                .limit(2)
                .map(line -> Long.valueOf(((TextReceived) line).text()))
                .toList();

        node.exit(owner.ref, ExitStatus.SHUTDOWN);

        pids.forEach(ExternalProgramTest::awaitGone);
        assertThat(folder.resolve("asked")).exists();
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void whatWasSentBeforeTheEndStillReachesIt(@TempDir Path folder) {
        ActorRef program = run(shell("trap '' TERM; cat > kept").withDirectory(folder));
        eventually(() -> assertThat(folder.resolve("kept")).exists());

        program.send("last words");
        node.exit(program, ExitStatus.NORMAL);

        assertThat(owner.next()).isEqualTo(new Disconnected(program, ExitStatus.NORMAL));
        assertThat(folder.resolve("kept")).hasContent("last words");
    }

    @Test
    void aNodeThatIsClosedByForceLeavesNoProgram() {
        long pid = pidOf(run(shell("trap '' TERM; echo; exec sleep 600")));
        owner.next();

        node.closeNow();

        awaitGone(pid);
    }

    @Test
    void aChildThatItLeavesBehindDoesNotHoldUpItsEnd() {
        ActorRef program = run(shell("sleep 600 & echo $!; printf last; read line"));
        long orphan = Long.parseLong(((TextReceived) owner.next()).text());
        try {
            eventually(() -> assertThat(node.inspect(program))
                    .containsEntry("bytesIn", String.valueOf((orphan + "\nlast").length())));
            program.send("\n");

            assertThat(owner.next()).isEqualTo(new TextReceived(program, "last"));
            assertThat(((Disconnected) owner.next()).exitCode()).hasValue(0);
        } finally {
            ProcessHandle.of(orphan).ifPresent(ProcessHandle::destroyForcibly);
        }
    }

    @Test
    void aChildThatItHasHadForAWhileIsEndedAfterItsCrash() {
        run(shell("sleep 600 & echo $!; sleep 2; exit 1"));
        long orphan = Long.parseLong(((TextReceived) owner.next()).text());

        assertThat(((Disconnected) owner.next()).exitCode()).hasValue(1);
        awaitGone(orphan);
    }

    @Test
    void aProgramThatDiesInTheMiddleOfAFrameStillGivesItsErrorsAndItsExitCode() {
        ActorRef program = run(
                shell("printf ab; exec >&-; sleep 0.1; echo why >&2; exit 4").withFraming(Framing.fixed(3)));

        assertThat(owner.next()).isEqualTo(new StderrReceived(program, "why"));
        Disconnected end = (Disconnected) owner.next();
        assertThat(end.exitCode()).hasValue(4);
        assertThat(end.status().reason()).contains("in the middle of a frame");
    }

    @Test
    void anErrorLineThatNeverEndsComesInPieces() {
        run(shell("head -c 100000 /dev/zero >&2"));

        assertThat(rest())
                .filteredOn(StderrReceived.class::isInstance)
                .map(line -> ((StderrReceived) line).text().length())
                .containsExactly(65_536, 34_464);
    }

    @Test
    void ofAPoolOneWorkerGetsAllAndItsEndEndsTheProgram() {
        ActorRef pool = node.spawn(PoolSpec.of(
                () -> new Actor() {
                    @Override
                    public void onMessage(ActorContext ctx, Object message) {
                        owner.received.add(ctx.self());
                    }
                },
                3));
        long pid = pidOf(
                owner.ask(ctx -> ctx.spawnMeta(shell("seq 200; exec sleep 600").withTarget(pool))));

        List<Object> workers =
                Stream.generate(owner::next).limit(201).distinct().toList();

        assertThat(workers).hasSize(1);
        node.kill((ActorRef) workers.getFirst());
        awaitGone(pid);
    }

    @Test
    void keepAliveBytesAreWrittenOnlyAfterAQuietTime() {
        useManualTime();
        owner = puppet();
        ActorRef cat =
                run(ExternalProgram.of("cat").withKeepAliveBytes("ping\n".getBytes(UTF_8), Duration.ofSeconds(3)));

        time.advance(Duration.ofSeconds(2));
        cat.call("one\n", Boolean.class);
        time.advance(Duration.ofSeconds(2));
        cat.call("two\n", Boolean.class);
        time.advance(Duration.ofSeconds(3));

        assertThat(Stream.generate(owner::next).limit(3)).extracting("text").containsExactly("one", "two", "ping");
    }
}
