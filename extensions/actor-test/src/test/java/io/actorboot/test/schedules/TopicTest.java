package io.actorboot.test.schedules;

import static io.actorboot.test.schedules.ScenarioFixture.Order.CRASH;
import static io.actorboot.test.schedules.ScenarioFixture.explore;
import static io.actorboot.test.schedules.ScenarioFixture.numbers;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.SupervisorSpec;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class TopicTest {
    private static TopicPublisher register(ScenarioFixture world, TopicOptions options) {
        AtomicReference<TopicPublisher> publisher = new AtomicReference<>();
        world.node.spawn(
                world.worker(ctx -> {
                    publisher.set(ctx.registerTopic("news", options));
                    return "owner";
                }),
                SpawnOptions.named("owner"));
        return publisher.get();
    }

    private static ActorRef subscriber(ScenarioFixture world, String name, SpawnOptions options) {
        return world.node.spawn(
                world.worker(ctx -> {
                    ctx.monitor(world.node.topic("news"));
                    return name;
                }),
                options);
    }

    private static ActorRef subscriber(ScenarioFixture world, String name) {
        return subscriber(world, name, SpawnOptions.defaults());
    }

    @Test
    void aLateSubscriberGetsTheBufferAndThenLiveEventsWithNoGapOrDuplicate() {
        Set<String> firsts = new HashSet<>();
        explore(world -> {
            TopicPublisher news = register(world, TopicOptions.defaults().withBuffer(3));
            world.meanwhile(ctx -> numbers(0, 10).forEach(news::publish));
            subscriber(world, "s");
            world.sim.runUntilIdle();

            List<String> got = world.lines("s ");
            assertThat(got).hasSizeGreaterThanOrEqualTo(3).isEqualTo(numbers(10 - got.size(), 10));
            firsts.add(got.getFirst());
        });
        assertThat(firsts).as("it has joined at every point").hasSize(8);
    }

    @Test
    void allSubscribersSeeTwoPublishersInOneOrder() {
        explore(world -> {
            TopicPublisher news = register(world, TopicOptions.defaults());
            List.of("s", "t").forEach(name -> subscriber(world, name));
            List.of("x", "y")
                    .forEach(from -> world.meanwhile(ctx -> numbers(0, 4).forEach(n -> news.publish(from + n))));
            world.sim.runUntilIdle();

            assertThat(world.lines("s ")).hasSize(8).isEqualTo(world.lines("t "));
            assertThat(world.lines("s x")).isEqualTo(numbers(0, 4));
        });
    }

    @Test
    void whenTheOwnerEndsASubscriberGetsWhatWasAcceptedAndThenOneNotice() {
        explore(world -> {
            TopicPublisher news = register(world, TopicOptions.defaults());
            subscriber(world, "s");
            List<String> expected = new ArrayList<>();
            world.meanwhile(ctx -> numbers(0, 5).stream()
                    .filter(n -> news.publish(n).isAccepted())
                    .forEach(expected::add));
            world.meanwhile(ctx -> news.close());
            world.ref("owner").send(CRASH);
            world.sim.runUntilIdle();

            expected.add("UNREGISTERED");
            assertThat(world.lines("s ")).isEqualTo(expected);
        });
    }

    @Test
    void theOwnerHearsOfTheFirstAndTheLastSubscriberInTurn() {
        explore(world -> {
            register(world, TopicOptions.defaults().withNotification(true));
            world.meanwhile(ctx -> subscriber(world, "s").send(CRASH));
            world.meanwhile(ctx -> subscriber(world, "t")
                    .send((ScenarioFixture.Order) own -> own.demonitor(world.node.topic("news"))));
            world.meanwhile(ctx -> world.node.kill(subscriber(world, "u")));
            world.sim.runUntilIdle();

            assertThat(world.lines("owner ").stream()
                            .map(line -> line.substring(0, 1))
                            .collect(Collectors.joining()))
                    .matches("(FL)+");
        });
    }

    @Test
    void aFullSubscriberLosesOnlyItsOwnCopiesEachAsADeadLetter() {
        explore(world -> {
            TopicPublisher news = register(world, TopicOptions.defaults());
            subscriber(world, "small", SpawnOptions.defaults().withMailboxCapacity(2));
            subscriber(world, "large");
            world.meanwhile(ctx -> numbers(0, 8).forEach(news::publish));
            world.sim.runUntilIdle();

            assertThat(world.lines("large ")).isEqualTo(numbers(0, 8));
            assertThat(world.lines("small "))
                    .isSorted()
                    .hasSize(8 - (int) world.node.stats().deadLetters());
        });
    }

    @Test
    void aSupervisedOwnerGetsItsTopicsNameAgainAfterACrash() {
        explore(world -> {
            world.node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("owner", world.worker(ctx -> {
                ctx.registerTopic("news", TopicOptions.defaults());
                return "owner";
            }))));
            List.of(CRASH, CRASH, "alive").forEach(world.ref("owner")::send);
            world.sim.runUntilIdle();

            assertThat(world.lines("owner ")).containsExactly("alive");
            assertThat(world.node.stats().topics()).isOne();
        });
    }
}
