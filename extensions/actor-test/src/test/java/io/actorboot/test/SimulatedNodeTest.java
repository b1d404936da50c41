package io.actorboot.test;

import static io.actorboot.test.Scripted.crash;
import static io.actorboot.test.Scripted.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.log.LogLevel;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.Applications;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SimulatedNodeTest {
    /**
     * The planted bug: the clerk takes it that the stock is reserved before the shipper asks, since it said so first.
     */
    private static void shipAnOrder(SimulatedNode sim) {
        Scripted stock = new Scripted();
        ActorRef warehouse = sim.spawn(() -> stock, SpawnOptions.named("warehouse"));
        ActorRef shipper = sim.spawn(Scripted::new, SpawnOptions.named("shipper"));
        ActorRef clerk = sim.spawn(Scripted::new, SpawnOptions.named("clerk"));

        clerk.send(run(ctx -> {
            warehouse.send(run(own -> own.self().send("reserve")));
            shipper.send(run(own -> warehouse.send("pick")));
        }));

        sim.runUntilIdle();
        assertThat(stock.got).containsExactly("reserve", "pick");
    }

    private static long seedOf(Throwable failure) {
        Matcher seed = Pattern.compile("-Dactor.test.seed=(\\d+)").matcher(failure.getMessage());
        assertThat(seed.find()).isTrue();
        return Long.parseLong(seed.group(1));
    }

    @AfterEach
    void forgetTheSeed() {
        System.clearProperty("actor.test.seed");
    }

    @Test
    void findsAnOrderingBugThatTheFixedOrderHidesAndItsSeedRepeatsIt() {
        try (SimulatedNode inOrder = SimulatedNode.start()) {
            shipAnOrder(inOrder);
        }

        Throwable found = catchThrowable(() -> SimulatedNode.explore(1_000, SimulatedNodeTest::shipAnOrder));

        assertThat(found)
                .hasMessageStartingWith("Failed with seed ")
                .hasMessageContaining("'shipper' sent \"pick\" to 'warehouse'");
        long seed = seedOf(found);
        for (int i = 0; i < 20; i++) {
            try (SimulatedNode again = SimulatedNode.start(seed)) {
                assertThatThrownBy(() -> shipAnOrder(again))
                        .hasMessage(found.getCause().getMessage());
            }
        }
        System.setProperty("actor.test.seed", String.valueOf(seed));
        AtomicInteger runs = new AtomicInteger();
        assertThatThrownBy(() -> SimulatedNode.explore(1_000, sim -> {
                    runs.incrementAndGet();
                    shipAnOrder(sim);
                }))
                .hasMessage(found.getMessage());
        assertThat(runs).hasValue(1);
    }

    /** Has restarts with jitter, a pool, keys, a topic, timers, calls and kills. */
    private static String storyOfABusyNode(long seed) {
        try (SimulatedNode sim = SimulatedNode.start(seed)) {
            sim.allowCrashes();
            sim.spawn(SupervisorSpec.allForOne()
                    .withBackoff(Backoff.of(Duration.ofMillis(10), Duration.ofSeconds(1))
                            .withJitter(0.5))
                    .withChild(ChildSpec.of("one", Scripted::new))
                    .withChild(ChildSpec.of("pool", PoolSpec.of(Scripted::new, 3)))
                    .withChild(ChildSpec.of("keys", KeyedSpec.of(Scripted::new).withMaxActive(2))));
            sim.publish("news", "first");
            for (int i = 0; i < 12; i++) {
                ActorRef key = sim.ref("keys").forKey("k" + i % 4);
                sim.ref("pool").send(run(ctx -> {
                    ctx.monitor(ctx.node().topic("news"));
                    ctx.sendAfter(Duration.ofMillis(5), key, "late");
                    key.call(run(own -> sim.ref("one").send("seen")));
                }));
                sim.publish("news", i);
                if (i == 4) {
                    sim.ref("one").send(crash());
                } else if (i == 8) {
                    sim.node().kill(sim.ref("pool"));
                }
            }
            sim.advanceTime(Duration.ofMinutes(20));
            return sim.effects().stream()
                    .map(effect -> effect.time() + " " + effect)
                    .collect(Collectors.joining("\n"));
        }
    }

    @Test
    void aSeedGivesTheSameStoryEveryTimeAndAnotherSeedAnother() {
        Set<String> stories = new HashSet<>();
        for (long seed = 0; seed < 100; seed++) {
            String story = storyOfABusyNode(seed);
            assertThat(storyOfABusyNode(seed)).as("seed %d", seed).isEqualTo(story);
            stories.add(story.replaceAll("\\d+\\.\\w+\\.test@localhost|(?m)^\\S+ ", ""));
        }
        assertThat(stories).hasSize(100);
    }

    @Test
    void everyOrderOfThreeSendersComesUpAndSoDoesOneThatLeavesASenderFarBehind() {
        Set<String> orders = new HashSet<>();
        SimulatedNode.explore(300, sim -> {
            Scripted sink = new Scripted();
            ActorRef target = sim.spawn(() -> sink);
            for (String name : List.of("a", "b", "c")) {
                sim.spawn(Scripted::new).send(run(ctx -> IntStream.range(0, 10).forEach(n -> target.send(name))));
            }
            sim.runUntilIdle();
            orders.add(sink.got.stream().map(String::valueOf).collect(Collectors.joining()));
        });

        assertThat(orders.stream()
                        .map(order -> order.chars().distinct().boxed().toList())
                        .distinct())
                .hasSize(6);
        assertThat(orders).anyMatch(order -> order.endsWith("a".repeat(10)));
    }

    @Test
    void onlyOneThreadRunsAtATime() {
        AtomicInteger inside = new AtomicInteger();
        SimulatedNode.explore(50, sim -> {
            ActorRef server = sim.spawn(Scripted::new);
            Scripted.Step alone = ctx -> {
                assertThat(inside.incrementAndGet()).isOne();
                Thread.yield();
                inside.decrementAndGet();
            };
            for (int i = 0; i < 10; i++) {
                sim.spawn(Scripted::new).send(run(ctx -> {
                    alone.run(ctx);
                    server.call(run(alone));
                    alone.run(ctx);
                }));
                alone.run(null);
            }
            sim.shouldHaveReplied("done").times(10);
        });
    }

    @Test
    void whatHappensAtTheLastInstantOfAWaitIsInTimeInEveryOrder() {
        SimulatedNode.explore(50, sim -> {
            TestProbe probe = sim.probe();
            sim.spawn(Scripted::new).send(run(ctx -> ctx.sendAfter(Duration.ofSeconds(3), probe.ref(), "due")));

            probe.expect("due");
        });
    }

    @Test
    void anActorMayWaitForAnApplicationThatAnotherIsStarting() {
        SimulatedNode.explore(50, sim -> {
            Applications applications = sim.node().applications();
            applications.load(ApplicationSpec.named("shop")
                    .withMember(ChildSpec.of(
                            "slow", () -> Scripted.starting(ctx -> sim.advanceTime(Duration.ofSeconds(1))))));
            sim.spawn(Scripted::new).send(run(ctx -> applications.start("shop")));
            sim.spawn(Scripted::new).send(run(ctx -> applications.start("shop")));

            sim.advanceTime(Duration.ofSeconds(1));
            sim.shouldHaveSpawned("slow").times(1);
        });
    }

    @Test
    void aCrashInSomeOrderFailsWithItsSeed() {
        assertThatThrownBy(() ->
                        SimulatedNode.explore(5, sim -> sim.spawn(Scripted::new).send(crash())))
                .hasMessageStartingWith("Failed with seed 1.")
                .hasRootCauseMessage("boom");
    }

    @Test
    void aNameThatNobodyHasIsADeadLetterHere() {
        try (SimulatedNode sim = SimulatedNode.start()) {
            sim.spawn(Scripted::new).send(run(ctx -> sim.ref("nobody").send("hi")));

            sim.shouldHaveDeadLetter("hi").to("nobody");
        }
    }

    @Test
    void threadsOfTheTestMayCallAtOnce() throws Exception {
        try (SimulatedNode sim = SimulatedNode.start();
                ExecutorService threads = Executors.newFixedThreadPool(4)) {
            Scripted state = new Scripted();
            ActorRef actor = sim.spawn(() -> state);
            Callable<Boolean> call = () -> actor.call("hi", Boolean.class);

            for (Future<Boolean> reply : threads.invokeAll(Collections.nCopies(2_000, call))) {
                assertThat(reply.get()).isTrue();
            }
            assertThat(state.got).hasSize(2_000);
        }
    }

    @Test
    void badSettingsAreNamed() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SimulatedNode.explore(0, sim -> {}))
                .withMessageContaining("at least one");
        System.setProperty("actor.test.seed", "abc");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SimulatedNode.explore(1, sim -> {}))
                .withMessageContaining("actor.test.seed must be a whole number");
    }

    @Test
    void whatTheBuildersApplicationsDoAsTheyStartIsRecorded() {
        ChildSpec greeter = ChildSpec.of(
                "greeter",
                () -> Scripted.starting(ctx -> {
                    ctx.log().info("good morning");
                    ctx.node().ref("nobody").send("lost");
                }));

        try (SimulatedNode sim = SimulatedNode.start(ActorNode.builder("test")
                .application(ApplicationSpec.named("shop").withMember(greeter)))) {
            sim.shouldHaveLogged(LogLevel.INFO, "good morning");
            sim.shouldHaveDeadLetter("lost");
        }
    }
}
