package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.behaviour.TopicBehaviour;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.LiveHeap;
import io.actorboot.testing.Puppet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** With the target on the same node, and what holds only there. */
class TopicTest extends TopicBehaviour {

    @Test
    @Tag("long")
    void aHundredThousandSubscribersComeAndDieAndTheMemoryReturns() {
        owner = puppet();
        // The JVM's tables of threads and classes grow now and then. What a topic kept would show with each new one.
        // Any table that stayed at its full size would take 400 kB or more.
        assertThat(IntStream.range(0, 5)
                        .mapToLong(this::growthWithANewTopic)
                        .filter(bytes -> bytes < 300_000)
                        .findFirst())
                .isPresent();
    }

    private long growthWithANewTopic(int number) {
        TopicPublisher prices = owner.ask(ctx -> ctx.registerTopic("prices" + number, TopicOptions.defaults()));
        long before = LiveHeap.bytes();
        comeAndDie(prices, 100_000);
        assertThat(node.stats().watches()).isZero();
        return LiveHeap.bytes() - before;
    }

    private void comeAndDie(TopicPublisher prices, int count) {
        AtomicInteger reached = new AtomicInteger();
        Actor subscriber = new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                ctx.monitor(prices.topic());
            }

            @Override
            public void onEvent(ActorContext ctx, Event event) {
                reached.incrementAndGet();
                ctx.stop();
            }
        };
        IntStream.range(0, count).forEach(n -> node.spawn(() -> subscriber).send("subscribe"));
        eventually(() -> assertThat(node.stats().watches()).isEqualTo(count));
        eventually(() -> assertThat(NodeInspector.of(node).countByState().get(ProcessState.RUNNING))
                .isZero());
        prices.publish("the end");
        eventually(() -> assertThat(node.stats().processes()).isOne());
        assertThat(reached).hasValue(count);
    }

    @Test
    void aFollowerWaitsForTheTopicAndMissesNothingOfTheNextRegistration() {
        Puppet follower = puppet();
        follower.run(ctx -> ProcessSpi.of(ctx).follow(node.topic("prices")));

        for (String payload : List.of("first", "second")) {
            puppet().run(ctx -> {
                TopicPublisher prices = ctx.registerTopic("prices", TopicOptions.defaults());
                prices.publish(payload);
                prices.close();
            });
        }

        assertThat(payloads(follower)).containsExactly("first", "second");
        assertThat(info(follower.ref).details().subscriptions()).containsExactly("prices");
    }
}
