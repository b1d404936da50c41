package io.actorboot.test.schedules;

import static io.actorboot.test.schedules.ScenarioFixture.Order.CRASH;
import static io.actorboot.test.schedules.ScenarioFixture.Order.STOP;
import static io.actorboot.test.schedules.ScenarioFixture.explore;
import static io.actorboot.test.schedules.ScenarioFixture.numbers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The fixture itself checks that no key ever has two processes. */
@Tag("long")
class KeyedTest {
    private static final Duration IDLE = Duration.ofSeconds(10);

    private static KeyedSpec spec(ScenarioFixture world) {
        return KeyedSpec.of(world.worker(ActorContext::key)).withIdleTimeout(IDLE);
    }

    @Test
    void racingSendersCrashesAndStopsLoseNothingAndKeepEachSendersOrder() {
        explore(world -> {
            ActorRef key = world.node.spawn(spec(world)).forKey("k");
            for (String sender : List.of("x", "y")) {
                world.meanwhile(ctx -> numbers(0, 5).forEach(n -> key.send(sender + n)));
            }
            world.meanwhile(ctx -> List.of(CRASH, STOP, CRASH).forEach(key::send));
            world.sim.advanceTime(Duration.ofSeconds(5));

            assertThat(world.lines("k x")).isEqualTo(numbers(0, 5));
            assertThat(world.lines("k y")).isEqualTo(numbers(0, 5));
        });
    }

    @Test
    void aMessageThatRacesWithTheIdleStopGoesToTheNextProcess() {
        Set<Integer> starts = new HashSet<>();
        explore(world -> {
            ActorRef key = world.node.spawn(spec(world)).forKey("k");
            key.send(-1);
            world.sim.runUntil(() -> !world.lines("stop ").isEmpty(), IDLE.multipliedBy(3));
            Duration life = Duration.between(
                    Instant.parse("2030-01-01T00:00:00Z"), world.sim.clock().instant());

            key.send(0);
            world.meanwhile(ctx -> numbers(1, 4).forEach(n -> ctx.sendAfter(life, key, n)));
            world.sim.advanceTime(life.multipliedBy(4));

            assertThat(world.lines("k ")).isEqualTo(numbers(-1, 4));
            assertThat(world.lines("stop ")).hasSameSizeAs(world.lines("start "));
            starts.add(world.lines("start ").size());
        });
        assertThat(starts).as("both sides have won the race").containsExactlyInAnyOrder(2, 3);
    }

    @Test
    void keysPastTheMaximumPushEachOtherOutAndLoseNothing() {
        explore(world -> {
            ActorRef keyed = world.node.spawn(spec(world).withMaxActive(2));
            List<String> keys = List.of("a", "b", "c", "d");
            keys.forEach(key -> world.meanwhile(ctx ->
                    numbers(0, 4).forEach(n -> keyed.forKey(key).call(n, String.class))));
            world.sim.advanceTime(Duration.ofSeconds(2));

            keys.forEach(key -> assertThat(world.lines(key + " ")).isEqualTo(numbers(0, 4)));
            assertThat(world.lines("start ").size() - world.lines("stop ").size())
                    .isLessThanOrEqualTo(2);
        });
    }

    @Test
    void aFailedStartFailsItsCallersWithTheCauseAndNoOtherKeys() {
        explore(world -> {
            ActorRef keyed = world.node.spawn(spec(world));
            world.failingStarts.add("bad");
            List<CompletableFuture<String>> calls = Stream.of("bad", "good", "bad", "good")
                    .map(key -> keyed.forKey(key).callAsync("hi", String.class))
                    .toList();
            world.sim.runUntilIdle();

            assertThat(calls).allMatch(CompletableFuture::isDone);
            assertThatThrownBy(calls.getFirst()::join).hasRootCauseInstanceOf(ScenarioFixture.Planned.class);
            assertThat(List.of(calls.get(1).join(), calls.get(3).join())).containsOnly("good");
            assertThat(keyed.forKey("bad").call("again", String.class)).isEqualTo("bad");
        });
    }

    @Test
    void aSlowStartDelaysNoOtherKeyAndATimerKeepsAKeyAlive() {
        explore(world -> {
            ActorRef keyed = world.node.spawn(KeyedSpec.of(world.worker(ctx -> {
                        world.sim.advanceTime(Duration.ofSeconds(ctx.key().equals("slow") ? 4 : 0));
                        return ctx.key();
                    }))
                    .withIdleTimeout(IDLE));
            keyed.forKey("slow").send("hi");
            keyed.forKey("quick")
                    .call(
                            (ScenarioFixture.Order) ctx -> ctx.sendAfter(Duration.ofMinutes(5), ctx.self(), "due"),
                            String.class);
            assertThat(world.lines("start ")).containsExactly("quick");

            world.sim.advanceTime(Duration.ofMinutes(10));

            assertThat(world.events)
                    .containsExactly(
                            "start quick",
                            "start slow",
                            "slow hi",
                            "stop slow NORMAL",
                            "quick due",
                            "stop quick NORMAL");
            assertThat(world.node.stats().processes()).isOne();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void messagesForKeysOutlastARestartOfTheKeyedActor(boolean killed) {
        explore(world -> {
            world.node.spawn(SupervisorSpec.allForOne()
                    .withChild(world.child("other"))
                    .withChild(ChildSpec.of("keyed", spec(world))));
            for (String key : List.of("a", "b")) {
                world.meanwhile(ctx -> numbers(0, 6).forEach(world.ref("keyed").forKey(key)::send));
            }
            world.meanwhile(ctx -> world.node.kill(world.ref(killed ? "keyed" : "other")));
            world.sim.runUntilIdle();

            assertThat(world.lines("a ")).isEqualTo(numbers(0, 6));
            assertThat(world.lines("b ")).isEqualTo(numbers(0, 6));
        });
    }

    @Test
    void whenTheKeyedActorEndsEachMessageIsHandledOrADeadLetter() {
        explore(world -> {
            ActorRef keyed = world.node.spawn(spec(world));
            world.meanwhile(ctx -> numbers(0, 8)
                    .forEach(n -> keyed.forKey("k" + n.hashCode() % 3).send(n)));
            world.node.exit(keyed, ExitStatus.SHUTDOWN);
            world.sim.runUntilIdle();

            assertThat(world.lines("k").size() + world.node.stats().deadLetters())
                    .isEqualTo(8);
            assertThat(world.node.stats().processes()).isOne();
        });
    }
}
