package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorNode;
import io.actorboot.Event;
import io.actorboot.LastSubscriberLeft;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.spi.inspect.DeadLetterSummary;
import io.actorboot.spi.inspect.NodeInspector;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.context.ApplicationContext;

class OnEventTest {

    @ActorComponent("ticker")
    static class Ticker {

        private TopicPublisher prices;

        @OnStart
        void register(ActorContext ctx) {
            prices = ctx.registerTopic(
                    "prices", TopicOptions.defaults().withBuffer(10).withNotification(true));
        }

        @OnCall
        void publish(List<?> payloads) {
            payloads.forEach(prices::publish);
        }

        @OnCall
        void crash(Boolean now) {
            throw new IllegalStateException("planned crash");
        }

        @OnMessage
        void deserted(LastSubscriberLeft notice, ActorContext ctx) {
            ctx.node().ref("order-book").send("deserted");
        }
    }

    /** By its name it starts before the topic's owner. */
    @ActorComponent("display")
    record Display(Apps.Journal journal) {

        @OnEvent(topic = "${test.topic:prices}")
        void number(Number price, Event event) {
            journal.add(event.sequence() + ": " + price);
        }

        @OnEvent(topic = "${test.topic:prices}")
        void poison(ActorContext ctx, Double price) {
            throw new IllegalStateException("cannot show " + price);
        }

        @OnEvent(topic = "${test.topic:prices}")
        void anything(Event event) {
            journal.add("other " + event.payload());
        }

        @OnCall
        void stop(Boolean now, ActorContext ctx) {
            ctx.stop();
        }
    }

    @ActorComponent(name = "workers", poolSize = 3)
    record Workers(Apps.Journal journal) {

        @OnEvent(topic = "prices")
        void on(Integer price) {
            journal.add(price);
        }
    }

    @ActorComponent(name = "late", instances = Instances.ON_DEMAND)
    record Late(Apps.Journal journal) {

        @OnStart
        void subscribe(ActorContext ctx) {
            ctx.monitor(ctx.node().topic("prices"));
        }

        @OnEvent
        void on(Integer price, Event event) {
            journal.add(event.isReplayed() ? "replayed " + price : price);
        }
    }

    private static void publish(ApplicationContext context, Object... payloads) {
        Apps.ref(context, "ticker").call(List.of(payloads), Object.class);
    }

    @Test
    void aComponentWaitsForItsTopicAndThePayloadPicksTheHandler() {
        Apps.with(Ticker.class, Display.class).run(context -> {
            publish(context, 10, "text", 12L);

            Apps.eventually(() -> assertThat(Apps.journal(context)).containsExactly("1: 10", "other text", "3: 12"));
        });
    }

    @Test
    void aPlaceholderNamesTheTopic() {
        Apps.with(Display.class)
                .withPropertyValues("test.topic=rates")
                .run(context -> assertThat(
                                Apps.info(context, "display").details().subscriptions())
                        .containsExactly("rates"));
    }

    @Test
    void itSubscribesAgainWhenTheOwnerRestarts() {
        Apps.with(Ticker.class, Display.class).run(context -> {
            publish(context, 10);

            assertThatThrownBy(() -> Apps.ref(context, "ticker").call(true, Object.class))
                    .isInstanceOf(ActorCrashedException.class);
            publish(context, 11);

            Apps.eventually(() -> assertThat(Apps.journal(context)).containsExactly("1: 10", "1: 11"));
        });
    }

    @Test
    void aCrashOnAnEventLosesThatEventAloneAndReplaysNothing() {
        Apps.with(Ticker.class, Display.class).run(context -> {
            publish(context, 1, 2, 0.5, 4, 5);

            Apps.eventually(() -> assertThat(Apps.journal(context)).containsExactly("1: 1", "2: 2", "4: 4", "5: 5"));
            assertThat(Apps.info(context, "display").restarts()).isOne();
        });
    }

    @Test
    void aComponentThatHasEndedForGoodIsNoSubscriber() {
        Apps.with(Ticker.class, Display.class, Apps.OrderBook.class).run(context -> {
            Apps.ref(context, "display").call(true, Object.class);

            Apps.eventually(() -> assertThat(Apps.journal(context)).contains("deserted"));
        });
    }

    @Test
    void inAPoolOneWorkerGetsEachEvent() {
        Apps.with(Ticker.class, Workers.class).run(context -> {
            List<Object> journal = Apps.journal(context);
            Object[] prices = IntStream.range(0, 100).boxed().toArray();

            publish(context, prices);
            context.close();

            assertThat(journal).containsExactlyInAnyOrder(prices);
        });
    }

    @Test
    void aHandlerWithNoTopicGetsWhatTheComponentSubscribesToItself() {
        Apps.with(Ticker.class, Late.class).run(context -> {
            ActorNode node = context.getBean(ActorNode.class);
            publish(context, 1);

            node.spawn("late", SpawnOptions.defaults());
            publish(context, 2, "no handler fits");

            Apps.eventually(() -> assertThat(Apps.journal(context)).containsExactly("replayed 1", 2));
            Apps.eventually(() -> assertThat(NodeInspector.of(node).recentDeadLetters())
                    .extracting(DeadLetterSummary::type)
                    .contains("event String"));
        });
    }

    @ActorComponent(name = "cache", instances = Instances.PER_KEY)
    record Cache(Apps.Journal journal) {

        @OnEvent(topic = "prices")
        void on(Integer price, ActorContext ctx) {
            journal.add(ctx.key() + " " + price);
        }

        @OnCall
        void use(String request) {}
    }

    @Test
    void eachKeyThatHasAProcessSubscribesByItself() {
        Apps.with(Ticker.class, Cache.class).run(context -> {
            Stream.of("a", "b")
                    .forEach(key -> Apps.ref(context, "cache").forKey(key).call("use", Object.class));

            publish(context, 1);

            Apps.eventually(() -> assertThat(Apps.journal(context)).containsExactlyInAnyOrder("a 1", "b 1"));
        });
    }
}
