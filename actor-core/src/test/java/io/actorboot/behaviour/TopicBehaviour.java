package io.actorboot.behaviour;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.Actor;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.FirstSubscriberCame;
import io.actorboot.LastSubscriberLeft;
import io.actorboot.MessagePriority;
import io.actorboot.NameTakenException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.Topic;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What subscribers see of a topic, wherever its owner is. */
public abstract class TopicBehaviour extends TestNode {

    protected Puppet owner;

    protected TopicPublisher register(TopicOptions options) {
        owner = target();
        return registerBy(owner, options);
    }

    /** The publisher as its owner has it, and so not through the network. */
    private static TopicPublisher registerBy(Puppet owner, TopicOptions options) {
        AtomicReference<TopicPublisher> publisher = new AtomicReference<>();
        owner.run(ctx -> publisher.set(ctx.registerTopic("prices", options)));
        return publisher.get();
    }

    protected Puppet subscriber() {
        return subscriber(SpawnOptions.defaults());
    }

    protected Puppet subscriber(SpawnOptions options) {
        Puppet subscriber = puppet(options);
        subscriber.run(ctx -> ctx.monitor(node.topic("prices", far.name())));
        return subscriber;
    }

    protected Topic prices() {
        return node.topic("prices", far.name());
    }

    protected static List<Object> payloads(Puppet subscriber) {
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
                .containsExactly(node.topic("prices", far.name()), "a", 1L, time.now(), false);
        assertThat(subscriber.next()).isEqualTo(owner.ref);
        assertThat(prices.topic().name()).isEqualTo("prices");
        assertThat(far.stats().topics()).isOne();
        assertThat(info(owner.ref).details().topics()).containsExactly("prices");
        assertThat(info(subscriber.ref).details().subscriptions())
                .containsExactly(far == node ? "prices" : "prices on " + far.name());
    }

    @Test
    void aNameIsUniqueAmongTopicsOnlyAndIsFreeAgainAfterTheClose() {
        TopicPublisher prices = register(TopicOptions.defaults());
        Puppet other = target(SpawnOptions.named("prices"));

        assertThat(other.thrownBy(ctx -> ctx.registerTopic("prices", TopicOptions.defaults())))
                .isInstanceOf(NameTakenException.class)
                .hasMessageContaining(owner.ref.toString());
        prices.close();
        TopicPublisher again = registerBy(other, TopicOptions.defaults());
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
        assertThat(puppet().thrownBy(ctx -> ctx.monitor(node.topic("nothing", far.name()))))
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
        settle();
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
        settle();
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

        first.run(ctx -> ctx.demonitor(prices()));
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
        subscriber().run(ctx -> ctx.demonitor(node.topic("prices", far.name())));

        assertThat(owner.seen()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whenTheTopicOrItsOwnerEndsEachSubscriberGetsOneNotice(boolean closed) {
        TopicPublisher prices = register(TopicOptions.defaults());
        Puppet monitoring = subscriber();
        Puppet linked = puppet();
        linked.run(ctx -> ctx.link(prices()));

        prices.publish("last");
        if (closed) {
            prices.close();
        }
        owner.ref.send(Puppet.crash("the owner's end"));
        exitOf(owner.ref);

        assertThat(exitOf(linked.ref).kind()).isEqualTo(ExitStatus.Kind.UNREGISTERED);
        ExitStatus unregistered = ExitStatus.of(ExitStatus.Kind.UNREGISTERED, "unregistered", null);
        assertThat(payloads(monitoring)).containsExactly("last", new Down(prices.topic(), unregistered));
        assertThat(far.stats().topics() + node.stats().watches()).isZero();
    }

    @Test
    void aProcessThatLinksAndMonitorsGetsEachEventOnceUntilItHasDroppedBoth() {
        TopicPublisher prices = register(TopicOptions.defaults());
        Puppet subscriber = subscriber();
        subscriber.run(ctx -> ctx.link(prices()));

        prices.publish(1);
        subscriber.run(ctx -> ctx.unlink(prices()));
        prices.publish(2);
        settle();
        subscriber.run(ctx -> ctx.demonitor(prices()));
        prices.publish(3);

        assertThat(payloads(subscriber)).containsExactly(1, 2);
    }

    @Test
    void anEventThatIsForwardedStaysAnEventAndOneThatNobodyHandlesIsADeadLetter() {
        TopicPublisher prices = register(TopicOptions.defaults());
        ActorRef deaf = target(() -> new Actor() {}, SpawnOptions.defaults());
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
}
