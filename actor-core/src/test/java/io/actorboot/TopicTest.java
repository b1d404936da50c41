package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TopicTest extends TestNode {

    private Puppet owner;

    private TopicPublisher register(TopicOptions options) {
        owner = puppet();
        return owner.ask(ctx -> ctx.registerTopic("prices", options));
    }

    private Puppet subscriber() {
        return subscriber(SpawnOptions.defaults());
    }

    private Puppet subscriber(SpawnOptions options) {
        Puppet subscriber = puppet(options);
        subscriber.run(ctx -> ctx.monitor(node.topic("prices")));
        return subscriber;
    }

    private static List<Object> payloads(Puppet subscriber) {
        return subscriber.seen().stream()
                .map(seen -> seen instanceof Event event ? event.payload() : seen)
                .toList();
    }

    @Test
    void anEventCarriesItsTopicPayloadSequenceTimeAndPublisher() {
        useManualTime();
        TopicPublisher prices = register(TopicOptions.defaults());
        Puppet subscriber = subscriber();

        assertThat(prices.publish("a")).isEqualTo(Delivery.ACCEPTED);
        owner.run(ctx -> prices.publish((Puppet.Action) other -> subscriber.received.add(other.sender())));

        Event event = (Event) subscriber.next();
        assertThat(List.of(event.topic(), event.payload(), event.sequence(), event.publishedAt(), event.isReplayed()))
                .containsExactly(node.topic("prices"), "a", 1L, time.now(), false);
        assertThat(subscriber.next()).isEqualTo(owner.ref);
        assertThat(prices.topic().name()).isEqualTo("prices");
        assertThat(node.stats().topics()).isOne();
        assertThat(info(owner.ref).details().topics()).containsExactly("prices");
        assertThat(info(subscriber.ref).details().subscriptions()).containsExactly("prices");
    }

    @Test
    void aNameIsUniqueAmongTopicsOnlyAndIsFreeAgainAfterTheClose() {
        TopicPublisher prices = register(TopicOptions.defaults());
        Puppet other = puppet(SpawnOptions.named("prices"));

        assertThat(other.thrownBy(ctx -> ctx.registerTopic("prices", TopicOptions.defaults())))
                .isInstanceOf(NameTakenException.class)
                .hasMessageContaining(owner.ref.toString());
        prices.close();
        TopicPublisher again = other.ask(ctx -> ctx.registerTopic("prices", TopicOptions.defaults()));
        Puppet subscriber = subscriber();
        prices.close();

        assertThat(prices.publish("stale")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        again.publish("fresh");
        assertThat(payloads(subscriber)).containsExactly("fresh");
        assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR)).containsExactly("stale");
    }

    @Test
    void badInputIsRefused() {
        TopicPublisher prices = register(TopicOptions.defaults());

        assertThatNullPointerException().isThrownBy(() -> prices.publish(null));
        assertThatIllegalArgumentException().isThrownBy(() -> node.topic(""));
        assertThatIllegalArgumentException().isThrownBy(() -> node.topic("x".repeat(256)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TopicOptions.defaults().withBuffer(-1));
        assertThat(owner.thrownBy(ctx -> ctx.monitor(node.topic("nothing"))))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("topic 'nothing'");
    }

    @ParameterizedTest
    @CsvSource({"HIGH, event message", "NORMAL, message event"})
    void eventsOutrankTheMainQueueUnlessTheTopicSaysOtherwise(MessagePriority priority, String order) {
        TopicPublisher prices = register(
                priority == MessagePriority.HIGH
                        ? TopicOptions.defaults()
                        : TopicOptions.defaults().withPriority(priority));
        Puppet subscriber = subscriber();
        Gate gate = block(subscriber.ref);

        subscriber.ref.send("message");
        prices.publish("event");
        gate.open();

        assertThat(payloads(subscriber)).containsExactly((Object[]) order.split(" "));
    }

    @Test
    void aFullSubscriberLosesOnlyItsOwnCopies() {
        TopicPublisher prices = register(TopicOptions.defaults());
        Puppet slow = subscriber(SpawnOptions.defaults().withMailboxCapacity(2));
        Puppet quick = subscriber();
        Gate gate = block(slow.ref);

        IntStream.rangeClosed(1, 5).forEach(n -> assertThat(prices.publish(n)).isEqualTo(Delivery.ACCEPTED));

        assertThat(payloads(quick)).containsExactly(1, 2, 3, 4, 5);
        gate.open();
        assertThat(payloads(slow)).containsExactly(1, 2);
        assertThat(deadLetters(DeadLetter.Reason.MAILBOX_FULL))
                .extracting(event -> ((Event) event).payload())
                .containsExactly(3, 4, 5);
        assertThat(logged("event Integer")).isNotEmpty();
    }

    @Test
    void aNewSubscriberFirstGetsTheBufferEvenPastItsCapacity() {
        TopicPublisher prices = register(TopicOptions.defaults().withBuffer(3));
        IntStream.rangeClosed(1, 5).forEach(prices::publish);

        Puppet subscriber = subscriber(SpawnOptions.defaults().withMailboxCapacity(1));
        subscriber.seen();
        prices.publish(6);

        assertThat(subscriber.seen())
                .map(Event.class::cast)
                .extracting(Event::payload, Event::isReplayed)
                .containsExactly(tuple(3, true), tuple(4, true), tuple(5, true), tuple(6, false));
    }

    @Test
    void subscribersThatJoinTwoRacingPublishersSeeOneOrderWithNoGapAndNoDuplicate() {
        TopicPublisher prices = register(TopicOptions.defaults().withBuffer(10));
        AtomicBoolean joining = new AtomicBoolean(true);
        Semaphore allowed = new Semaphore(10);
        Supplier<Integer> publish = () -> {
            int count = 0;
            while (joining.get()) {
                count += allowed.tryAcquire() && prices.publish("x").isAccepted() ? 1 : 0;
            }
            return count;
        };
        List<CompletableFuture<Integer>> publishers = List.of(inBackground(publish), inBackground(publish));

        List<Puppet> subscribers = new ArrayList<>();
        for (int i = 0; i < 50; i++) {
            allowed.release(200);
            subscribers.add(subscriber());
        }
        joining.set(false);

        long total = publishers.stream().mapToLong(TestNode::within).sum();
        for (Puppet subscriber : subscribers) {
            List<Event> events =
                    subscriber.seen().stream().map(Event.class::cast).toList();
            long first = total - events.size() + 1;
            assertThat(events.stream().map(Event::sequence).toList())
                    .isEqualTo(LongStream.rangeClosed(first, total).boxed().toList());
            assertThat(events.stream().dropWhile(Event::isReplayed)).noneMatch(Event::isReplayed);
        }
    }

    @Test
    void theOwnerHearsOfTheFirstSubscriberAndOfTheLastOnesLeaving() {
        Topic prices = register(TopicOptions.defaults().withNotification(true)).topic();
        Puppet first = subscriber();
        Puppet second = subscriber();

        first.run(ctx -> ctx.demonitor(prices));
        assertThat(owner.seen()).containsExactly(new FirstSubscriberCame(prices));
        node.kill(second.ref);
        exitOf(second.ref);
        subscriber();

        assertThat(owner.seen())
                .containsExactly(
                        new FirstSubscriberCame(prices),
                        new LastSubscriberLeft(prices),
                        new FirstSubscriberCame(prices));
    }

    @Test
    void withoutNotificationTheOwnerHearsNothing() {
        register(TopicOptions.defaults());
        subscriber().run(ctx -> ctx.demonitor(node.topic("prices")));

        assertThat(owner.seen()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whenTheTopicOrItsOwnerEndsEachSubscriberGetsOneNotice(boolean closed) {
        TopicPublisher prices = register(TopicOptions.defaults());
        Puppet monitoring = subscriber();
        Puppet linked = puppet();
        linked.run(ctx -> ctx.link(prices.topic()));

        prices.publish("last");
        if (closed) {
            prices.close();
        }
        owner.ref.send(Puppet.crash("the owner's end"));
        exitOf(owner.ref);

        assertThat(exitOf(linked.ref).kind()).isEqualTo(ExitStatus.Kind.UNREGISTERED);
        ExitStatus unregistered = ExitStatus.of(ExitStatus.Kind.UNREGISTERED, "unregistered", null);
        assertThat(payloads(monitoring)).containsExactly("last", new Down(prices.topic(), unregistered));
        assertThat(node.stats().topics() + node.stats().watches()).isZero();
    }

    @Test
    void aProcessThatLinksAndMonitorsGetsEachEventOnceUntilItHasDroppedBoth() {
        TopicPublisher prices = register(TopicOptions.defaults());
        Puppet subscriber = subscriber();
        subscriber.run(ctx -> ctx.link(prices.topic()));

        prices.publish(1);
        subscriber.run(ctx -> ctx.unlink(prices.topic()));
        prices.publish(2);
        subscriber.run(ctx -> ctx.demonitor(prices.topic()));
        prices.publish(3);

        assertThat(payloads(subscriber)).containsExactly(1, 2);
    }

    @Test
    void anEventThatIsForwardedStaysAnEventAndOneThatNobodyHandlesIsADeadLetter() {
        TopicPublisher prices = register(TopicOptions.defaults());
        ActorRef deaf = node.spawn(() -> new Actor() {});
        subscriber();

        prices.publish((Puppet.Action) ctx -> ctx.forward(deaf));

        eventually(() -> assertThat(deadLetters(DeadLetter.Reason.UNHANDLED))
                .singleElement()
                .isInstanceOf(Event.class));
    }

    @Test
    void subscribersThatBlockHoldUpNoOtherInTheirChain() {
        TopicPublisher prices = register(TopicOptions.defaults());
        CountDownLatch allInside = new CountDownLatch(600);
        List<Puppet> subscribers = Stream.generate(this::subscriber).limit(600).toList();

        prices.publish((Puppet.Action) ctx -> {
            allInside.countDown();
            allInside.await();
        });

        subscribers.forEach(subscriber -> assertThat(subscriber.seen()).isEmpty());
        assertThat(allInside.getCount()).isZero();
    }

    @Test
    void aHundredThousandSubscribersComeAndDieAndTheMemoryReturns() {
        // Once on another topic, so that the node has all the threads that it will have.
        TopicPublisher other = register(TopicOptions.defaults());
        comeAndDie(other, 100_000);
        other.close();
        TopicPublisher prices = owner.ask(ctx -> ctx.registerTopic("prices", TopicOptions.defaults()));
        long before = usedHeap();

        comeAndDie(prices, 100_000);

        assertThat(node.stats().watches()).isZero();
        // Any table that stayed at its full size would take 400 kB or more.
        eventually(() -> assertThat(usedHeap() - before).isLessThan(300_000));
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
        eventually(() -> assertThat(NodeSpi.of(node).countByState().get(ProcessState.RUNNING))
                .isZero());
        prices.publish("the end");
        eventually(() -> assertThat(node.stats().processes()).isOne());
        assertThat(reached).hasValue(count);
    }

    @Test
    void aFollowerWaitsForTheTopicAndMissesNothingOfTheNextRegistration() {
        Puppet follower = puppet();
        follower.run(ctx -> ProcessSpi.of(ctx).follow("prices"));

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
