package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.inspect.ComponentStats;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a node counts, times and records for those who watch it. */
class ProcessMetricsTest extends TestNode {

    private final Queue<Long> handled = new ConcurrentLinkedQueue<>();
    private final Queue<Long> waited = new ConcurrentLinkedQueue<>();

    private NodeInspector inside() {
        return NodeInspector.of(node);
    }

    private void samplePuppets() {
        inside().component("Puppet").sample(new ComponentStats.Timings() {
            @Override
            public void handled(long nanos) {
                handled.add(nanos);
            }

            @Override
            public void waited(long nanos) {
                waited.add(nanos);
            }
        });
    }

    @Test
    void spawnsAndExitsAreCountedAndTheLastFailureIsKept() {
        ActorRef crashing = puppet().ref;
        ActorRef killed = puppet().ref;
        ActorRef leaving = puppet().ref;
        puppet();

        node.kill(killed);
        exitOf(killed);
        crashing.send(Puppet.crash("planned"));
        exitOf(crashing);
        node.exit(leaving, ExitStatus.NORMAL);
        exitOf(leaving);

        ComponentStats stats = inside().component("Puppet");
        assertThat(stats.spawned()).isEqualTo(4);
        assertThat(Stream.of(ExitStatus.Kind.KILLED, ExitStatus.Kind.FAILED, ExitStatus.Kind.NORMAL)
                        .map(stats::exits))
                .containsExactly(1L, 1L, 1L);
        assertThat(stats.lastFailure().orElseThrow().status().cause()).hasMessage("planned");
    }

    @Test
    void aMetaProcessHasAFailureOnlyIfItIsItsOwnAndNotItsOwners() {
        class Bridge implements MetaProcess {
            @Override
            public void onMessage(MetaContext ctx, Object message) {
                throw new IllegalStateException("its own");
            }
        }
        ActorRef owner = puppet().ref;
        ActorRef failing = owner.call((Puppet.Question<ActorRef>) ctx -> ctx.spawnMeta(new Bridge()));
        ActorRef innocent = owner.call((Puppet.Question<ActorRef>) ctx -> ctx.spawnMeta(new Bridge()));

        failing.send("anything");
        exitOf(failing);
        owner.send(Puppet.crash("the owner's"));

        assertThat(exitOf(innocent).cause()).hasMessage("the owner's");
        assertThat(inside().component("Bridge")
                        .lastFailure()
                        .orElseThrow()
                        .status()
                        .cause())
                .hasMessage("its own");
    }

    @Test
    void failedCallsAreCountedByReason() {
        Puppet puppet = puppet();
        ActorRef full = puppet(SpawnOptions.defaults().withMailboxCapacity(1)).ref;
        Gate gate = block(full);

        catchThrowable(() -> full.withTimeout(Duration.ofMillis(1)).call("late", Object.class));
        catchThrowable(() -> full.call("one too many", Object.class));
        catchThrowable(() -> node.ref("nobody").call("hello", Object.class));
        puppet.thrownBy(ctx -> ctx.self().call("myself", Object.class));
        catchThrowable(() -> puppet.ask(Puppet.crashingCall("planned")));
        gate.open();

        assertThat(Arrays.stream(CallFailure.values()).filter(reason -> inside().failedCalls(reason) == 1))
                .containsExactlyInAnyOrder(
                        CallFailure.TIMEOUT,
                        CallFailure.MAILBOX_FULL,
                        CallFailure.NO_SUCH_ACTOR,
                        CallFailure.DEADLOCK,
                        CallFailure.CRASHED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSampleHasTheTimeInTheHandlerAndInTheQueue(boolean pooled) {
        useManualTime();
        ActorRef target = node.spawn(pooled ? PoolSpec.of(Puppet::new, 1) : Puppet::new);

        eventually(() -> assertThat(inside().busyProcesses()).allMatch(ProcessInfo::supervises));
        samplePuppets();
        Gate gate = block(target);

        target.send("waits");
        time.advanceWithoutTimers(Duration.ofSeconds(3));
        gate.open();

        eventually(() -> assertThat(waited).containsExactly(0L, 3_000_000_000L));
        assertThat(handled).startsWith(3_000_000_000L);
    }

    @Test
    void ofManyMessagesFewAreTimed() {
        samplePuppets();
        Puppet puppet = puppet();
        Gate gate = block(puppet.ref);
        IntStream.range(0, 50_000).forEach(puppet.ref::send);
        gate.open();

        puppet.ask(ActorContext::self);

        assertThat(handled).hasSizeBetween(1, 5_000);
        assertThat(waited).hasSizeBetween(1, 5_000);
    }

    @Test
    void mailIsAddedUpWhereverItWaitsAndNoIdleProcessIsVisited() {
        List<ActorRef> idle = Stream.generate(() -> puppet().ref).limit(100).toList();
        ActorRef stuck = puppet().ref;
        ActorRef paused = puppet().ref;
        ActorRef pool = node.spawn(PoolSpec.of(Puppet::new, 1));
        List<Gate> gates = List.of(block(stuck), block(pool));
        node.signal(paused, ProcessSignal.PAUSE);

        Stream.of(stuck, paused, paused, pool, pool, pool, pool).forEach(target -> target.send("waits"));

        eventually(() -> assertThat(inside().waitingByComponent()).containsEntry("Puppet", 7L));
        eventually(() -> assertThat(inside().busyProcesses())
                .extracting(ProcessInfo::ref)
                .contains(stuck, paused, pool)
                .doesNotContainAnyElementsOf(idle));
        node.signal(paused, ProcessSignal.RESUME);
        gates.forEach(Gate::open);
        eventually(() -> assertThat(inside().waitingByComponent()).containsEntry("Puppet", 0L));
    }

    @Test
    void theFlightRecorderHasSpawnsExitsAndSlowHandlers(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("actors.jfr");
        ActorRef slow;
        try (Recording recording = new Recording()) {
            recording.start();
            slow = puppet().ref;
            Gate gate = block(slow);
            ProcessInfo info = info(slow);
            eventually(() -> assertThat(info.callbackNanos()).isGreaterThan(100_000_000));
            gate.open();
            node.exit(slow, ExitStatus.SHUTDOWN);
            exitOf(slow);
            recording.dump(file);
        }

        Map<String, RecordedEvent> events = RecordingFile.readAllEvents(file).stream()
                .filter(event ->
                        event.hasField("component") && event.getString("pid").equals(slow.toString()))
                .sorted(Comparator.comparing(event -> event.hasField("took") ? event.getLong("took") : 0))
                .collect(Collectors.toMap(
                        event -> event.getEventType().getName(), event -> event, (shorter, longer) -> longer));
        assertThat(events.get("io.actorboot.Spawn").getString("component")).isEqualTo("Puppet");
        assertThat(events.get("io.actorboot.Exit").getString("kind")).isEqualTo("SHUTDOWN");
        assertThat(events.get("io.actorboot.SlowHandler").getDuration("took")).isGreaterThan(Duration.ofMillis(100));
    }

    @Test
    void aBurstIsNotJudgedByItsFirstMessage() {
        useManualTime();
        samplePuppets();
        Puppet puppet = puppet();
        Gate first = block(puppet.ref);
        puppet.ref.send((Puppet.Action) ctx -> time.advanceWithoutTimers(Duration.ofSeconds(3)));
        IntStream.range(0, 600).forEach(puppet.ref::send);

        first.open();

        eventually(() -> assertThat(waited).containsExactly(0L, 0L, 3_000_000_000L, 3_000_000_000L));
    }

    @Test
    void mailThatIsKeptForAKeyCountsForItsComponent() {
        useManualTime();
        ActorRef key = node.spawn(KeyedSpec.of(Puppet::new)).forKey("ada");
        Gate gate = block(key);
        IntStream.range(0, 3).forEach(n -> key.send(Puppet.crash("planned")));
        IntStream.range(0, 50).forEach(key::send);

        gate.open();

        eventually(() -> assertThat(inside().component("Puppet").exits(ExitStatus.Kind.FAILED))
                .isEqualTo(3));
        eventually(() -> assertThat(inside().process(key.address())).isEmpty());
        eventually(() -> assertThat(inside().waitingByComponent()).containsEntry("Puppet", 50L));
    }

    @Test
    void aProcessCountsWhatItHasHandledAndSentBeyondAMillion() {
        int many = 1_100_000;
        ActorRef sink = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {}

            @Override
            public Object onCall(ActorContext ctx, Object request) {
                return request;
            }
        });
        ActorRef source = node.spawn(() -> new Actor() {
            @Override
            public Object onCall(ActorContext ctx, Object request) {
                for (int i = 0; i < 10_000; i++) {
                    sink.send("one");
                }
                return sink.call(request, Object.class);
            }
        });

        for (int i = 0; i < many / 10_000; i++) {
            source.call("go", Object.class);
        }

        NodeInspector inspector = NodeInspector.of(node);
        eventually(() -> {
            assertThat(inspector.process(source.address()).orElseThrow().sent()).isEqualTo(many + 110);
            assertThat(inspector.process(sink.address()).orElseThrow().messages())
                    .isEqualTo(many + 110);
            assertThat(inspector.process(sink.address()).orElseThrow().sent()).isZero();
        });
    }
}
