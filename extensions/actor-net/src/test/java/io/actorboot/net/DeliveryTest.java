package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.NoSuchActorException;
import io.actorboot.Reply;
import io.actorboot.SpawnOptions;
import io.actorboot.Topic;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.testing.TcpProxy;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.MessageContext;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.ManualTime;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MDC;

class DeliveryTest extends NetTestBase {

    @Test
    void aPlainSendKnowsOnlyItsOwnNodeAndAConfirmedOneHasTheMailboxsAnswer() {
        Puppet full = target(SpawnOptions.defaults().withMailboxCapacity(1));
        block(full.ref);

        assertThat(targetNamed("nobody").send("lost")).isEqualTo(Delivery.ACCEPTED);
        assertThat(within(targetNamed("nobody").sendConfirmed("told"))).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(within(full.ref.sendConfirmed("fits"))).isEqualTo(Delivery.ACCEPTED);
        assertThat(within(full.ref.sendConfirmed("over"))).isEqualTo(Delivery.MAILBOX_FULL);
        assertThat(within(node.ref("x", "nowhere").sendConfirmed("x"))).isEqualTo(Delivery.NO_CONNECTION);
        assertThat(within(node.ref("nobody").sendConfirmed("here"))).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR)).containsExactly("lost", "told", "here");
    }

    @Test
    void aSendToAProcessOfANodesEarlierStartIsRefusedAtTheSenderOnceItIsConnected() {
        ActorRef old = target().ref;
        far.close();
        ActorNode restarted = another(far.name(), Nets.spec());
        echoOn(restarted);
        eventually(() ->
                assertThat(catchThrowable(() -> assertEchoes(node, restarted))).isNull());
        long sent = Nets.connection(node, restarted).messagesOut();

        assertThat(old.send("late")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(old.forKey("k").send("late")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThatThrownBy(() -> old.call("late", String.class))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("from an earlier start of");

        assertThat(Nets.connection(node, restarted).messagesOut()).isEqualTo(sent);
        assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR)).hasSize(3);
    }

    @Test
    void withNoAnswerAConfirmedSendIsUnconfirmed() {
        ActorNode other = another(Nets.spec());
        ActorNode silent = another(Nets.spec().withFlags(Flags.defaults().with(Flag.CONFIRMED_DELIVERY, false)));
        Puppet told = echoOn(silent);
        echoOn(other);
        TcpProxy proxy = proxy(node, other);
        ActorRef echo = node.network().connect(other.name()).ref("echo");
        proxy.cut();

        assertThat(within(echo.withTimeout(Duration.ofMillis(50)).sendConfirmed("late")))
                .isEqualTo(Delivery.UNCONFIRMED);
        CompletableFuture<Delivery> cutOff =
                echo.withTimeout(Duration.ofHours(1)).sendConfirmed("cut off");
        node.network().node(other.name()).disconnect();
        assertThat(within(cutOff)).isEqualTo(Delivery.UNCONFIRMED);
        assertThat(within(node.ref("echo", silent.name()).sendConfirmed("taken")))
                .isEqualTo(Delivery.UNCONFIRMED);
        assertThat(told.next()).isEqualTo("taken");
    }

    @Test
    void aProcessCanHaveEachRemoteSendWaitForItsConfirmation() {
        Puppet sender = puppet();
        Puppet target = target();
        sender.run(ctx -> ctx.remoteSends().confirm(true));

        assertThat(sender.<Delivery>ask(ctx -> targetNamed("nobody").send("x"))).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(sender.<Delivery>ask(ctx -> target.ref.send("x"))).isEqualTo(Delivery.ACCEPTED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aConfirmedReplyTellsWhetherTheCallerGotIt(boolean remote) {
        Puppet server = remote ? target() : puppet();
        Puppet.Question<Object> defer = ctx -> server.received.add(ctx.deferReply());

        CompletableFuture<Object> waiting = server.ref.callAsync(defer);
        assertThat(within(((Reply) server.next()).sendConfirmed("yes"))).isEqualTo(Delivery.ACCEPTED);
        assertThat(within(waiting)).isEqualTo("yes");

        AtomicReference<Thread> caller = new AtomicReference<>();
        CompletableFuture<Object> leaving = inBackground(() -> {
            caller.set(Thread.currentThread());
            return server.ref.call(defer);
        });
        Reply reply = (Reply) server.next();
        caller.get().interrupt();
        failureOf(leaving);
        assertThat(within(reply.sendConfirmed("no"))).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(deadLetters(DeadLetter.Reason.LATE_REPLY)).containsExactly("no");
    }

    @Test
    void aDeferredReplyCanBeGivenFromAThirdNodeAndACallForwardedThere() {
        ActorNode third = another(Nets.spec());
        Puppet helper = echoOn(third);
        Puppet server = target();

        CompletableFuture<Object> answer =
                server.askAsync(ctx -> from(ctx, helper.ref).send(List.of(ctx.deferReply())));
        Reply reply = (Reply) ((List<?>) helper.next()).getFirst();
        assertThat(reply.isAwaited()).isTrue();
        assertThat(within(reply.sendConfirmed("from afar"))).isEqualTo(Delivery.ACCEPTED);
        assertThat(within(answer)).isEqualTo("from afar");

        Puppet client = puppet();
        Puppet.Question<Object> onward = ctx -> ctx.node() == third ? ctx.sender() : ctx.forward(from(ctx, helper.ref));
        assertThat(client.<Object>ask(ctx -> server.ref.call(onward))).isEqualTo(client.ref);
    }

    @Test
    void aPublisherWorksOnAnotherNodeUntilItsTopicIsClosed() {
        Puppet owner = target();
        TopicPublisher prices = owner.ask(ctx -> ctx.registerTopic("prices", TopicOptions.defaults()));
        Puppet subscriber = puppet();
        subscriber.run(ctx -> ctx.monitor(prices.topic()));

        prices.publish(1);
        prices.close();
        owner.run(ctx -> ctx.registerTopic("prices", TopicOptions.defaults()));
        prices.publish("stale");

        assertThat(((Event) subscriber.next()).payload()).isEqualTo(1);
        assertThat(((Down) subscriber.next()).status().kind()).isEqualTo(ExitStatus.Kind.UNREGISTERED);
        eventually(
                () -> assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR)).containsExactly("stale"));
    }

    @Test
    void anEventThatCannotCrossIsADeadLetterAndDoesNotFailItsPublisher() {
        Puppet owner = puppet();
        TopicPublisher prices = owner.ask(ctx -> ctx.registerTopic("prices", TopicOptions.defaults()));
        Puppet subscriber = target();
        subscriber.run(ctx -> ctx.monitor(ctx.node().topic("prices", node.name())));

        assertThat(prices.publish(new Object())).isEqualTo(Delivery.ACCEPTED);
        prices.publish("fine");

        assertThat(((Event) subscriber.next()).sequence()).isEqualTo(2);
        awaitLogged("Dead letter (BAD_MESSAGE)", "java.lang.Object is not registered");
    }

    @Test
    void oneEventAndOneNoticeReachAHundredThousandSubscribersInOneFrameEach() {
        int count = 100_000;
        AtomicReference<TopicPublisher> prices = new AtomicReference<>();
        target().run(ctx -> prices.set(ctx.registerTopic("prices", TopicOptions.defaults())));
        Topic topic = node.topic("prices", far.name());
        LongAdder joined = new LongAdder();
        LongAdder events = new LongAdder();
        LongAdder notices = new LongAdder();
        Actor subscriber = new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                if (message instanceof Down) {
                    notices.increment();
                } else {
                    ctx.monitor(topic);
                    joined.increment();
                }
            }

            @Override
            public void onEvent(ActorContext ctx, Event event) {
                events.increment();
            }
        };
        IntStream.range(0, count).forEach(n -> node.spawn(() -> subscriber).send("join"));
        eventually(() -> assertThat(joined.sum()).isEqualTo(count));
        settle();
        PeerInfo before = Nets.connection(node, far);

        prices.get().publish("one");
        prices.get().close();

        eventually(() -> assertThat(List.of(events.sum(), notices.sum())).containsOnly((long) count));
        settle();
        assertThat(before.messagesOut()).as("the puppet's call and one watch").isEqualTo(2);
        assertThat(Nets.connection(node, far).messagesIn() - before.messagesIn())
                .isEqualTo(2);
        assertThat(Nets.connection(node, far).bytesIn() - before.bytesIn()).isLessThan(500);
    }

    @Test
    void aFollowerSubscribesAgainAfterTheConnectionWasLost() {
        Puppet follower = puppet();
        follower.run(ctx -> ProcessSpi.of(ctx).follow(node.topic("prices", far.name())));
        AtomicReference<TopicPublisher> prices = new AtomicReference<>();
        target().run(ctx ->
                prices.set(ctx.registerTopic("prices", TopicOptions.defaults().withBuffer(1))));

        prices.get().publish("first");
        assertThat(((Event) follower.next()).payload()).isEqualTo("first");
        node.network().node(far.name()).disconnect();
        prices.get().publish("second");

        assertThat(((Event) follower.next()).payload()).isEqualTo("second");
    }

    @Test
    void keysPoolsPrioritiesAliasesAndTimersWorkAcrossNodes() {
        ActorRef keyed = target(KeyedSpec.of(Puppet::new), SpawnOptions.named("carts"));
        ActorRef pool = target(PoolSpec.of(Puppet::new, 2), SpawnOptions.defaults());
        Puppet target = target();
        ActorRef alias = target.ask(ctx -> ctx.addresses().createAlias());

        assertThat(keyed.forKey("ü/42").call((Puppet.Question<String>) ActorContext::key))
                .isEqualTo("ü/42");
        assertThat(targetNamed("carts").forKey("7").call((Puppet.Question<String>) ActorContext::key))
                .isEqualTo("7");
        assertThat(pool.call("work", String.class)).isEqualTo("work");
        assertThat(alias.call((Puppet.Question<Address>) ActorContext::addressedAs))
                .isEqualTo(alias.address());

        Gate gate = block(target.ref);
        target.ref.send("normal");
        target.ref.withPriority(MessagePriority.HIGH).send("high");
        settle();
        gate.open();
        puppet().run(ctx -> ctx.sendEvery(Duration.ofMillis(1), target.ref, "tick"));
        assertThat(Stream.generate(target::next).limit(4)).containsExactly("high", "normal", "tick", "tick");
    }

    @Test
    void eachSendersOrderHoldsAmongSmallAndLargeMessagesAndItsNoticeComesLast() {
        int senders = 12;
        int each = 3_000;
        Map<ActorRef, Integer> next = new ConcurrentHashMap<>();
        Queue<Object> wrong = new ConcurrentLinkedQueue<>();
        CountDownLatch ended = new CountDownLatch(senders);
        ActorRef checker = target(
                () -> new Puppet() {
                    @Override
                    public void onMessage(ActorContext ctx, Object message) {
                        if (message instanceof Down down) {
                            next.compute(
                                    (ActorRef) down.target(),
                                    (sender, got) -> got == each || !wrong.add(down) ? got : -1);
                            ended.countDown();
                        } else if (!((List<?>) message).getFirst().equals(next.merge(ctx.sender(), 1, Integer::sum))) {
                            wrong.add(((List<?>) message).getFirst());
                        }
                    }
                },
                SpawnOptions.defaults());

        for (int seed = 0; seed < senders; seed++) {
            Puppet sender = puppet();
            Random random = new Random(seed);
            checker.call((Puppet.Question<Object>) ctx -> {
                ctx.monitor(from(ctx, sender.ref), MessagePriority.NORMAL);
                return null;
            });
            sender.ref.send((Puppet.Action) ctx -> {
                for (int n = 1; n <= each; n++) {
                    checker.send(List.of(
                                    n, new byte[n == each || random.nextInt(300) == 0 ? random.nextInt(200_000) : 1]))
                            .orThrow();
                }
                ctx.stop();
            });
        }

        eventually(() -> assertThat(ended.getCount()).isZero());
        assertThat(wrong).isEmpty();
    }

    @Test
    void aLargeMessageHoldsUpOnlyItsOwnSenderUnlessThatWaivesOrder() {
        ActorNode sender = another(Nets.spec().withLinks(1));
        ActorNode receiver = another(Nets.spec().withLinks(1));
        Puppet target = echoOn(receiver);
        TcpProxy proxy = proxy(sender, receiver);
        ActorRef echo = sender.ref("echo", receiver.name());

        proxy.cut();
        puppetOn(sender).run(ctx -> {
            echo.send(new byte[8 << 20]);
            echo.send("its own");
            echo.unordered().send("waived");
        });
        puppetOn(sender).run(ctx -> echo.send("another's"));
        proxy.heal();

        assertThat(Stream.generate(target::next).limit(4).map(got -> got instanceof byte[] ? "large" : got))
                .containsExactly("waived", "another's", "large", "its own");
    }

    @Test
    void pastTheBoundOfQueuedBytesASendIsRefusedAndNothingAcceptedIsLost() {
        ActorNode sender = another(Nets.spec().withMaxQueuedBytes(1 << 20));
        Puppet target = echoOn(far);
        TcpProxy proxy = proxy(sender, far);
        ActorRef echo = sender.network().connect(far.name()).ref("echo");
        proxy.cut();

        long accepted = IntStream.range(0, 5_000)
                .filter(n -> echo.send(new byte[10_000]).isAccepted())
                .count();

        assertThat(Nets.connection(sender, far).queuedBytes()).isLessThan((1 << 20) + 20_000);
        assertThat(deadLetters(DeadLetter.Reason.MAILBOX_FULL)).isNotEmpty().hasSize((int) (5_000 - accepted));
        proxy.heal();
        eventually(() -> assertThat(target.received).hasSize((int) accepted));
    }

    @Test
    void aDeadlineTravelsAsTheTimeLeftWhenTheCallIsWritten() {
        ManualTime otherClock = new ManualTime();
        otherClock.advance(Duration.ofDays(400));
        ActorNode caller = another(
                newName(),
                builder -> BuilderSpi.of(builder.network(Nets.spec())).timeSource(time));
        ActorNode server = another(
                newName(),
                builder -> BuilderSpi.of(builder.network(Nets.spec())).timeSource(otherClock));
        Puppet target = echoOn(OverTcp.carryingCode(server));
        TcpProxy proxy = proxy(OverTcp.carryingCode(caller), server);

        proxy.cut();
        caller.ref("echo", server.name())
                .callAsync((Puppet.Question<Object>) ctx -> target.received.add(ctx.deferReply()));
        time.advanceWithoutTimers(Duration.ofSeconds(3));
        proxy.heal();
        Reply reply = (Reply) target.next();

        otherClock.advanceWithoutTimers(Duration.ofMillis(1_999));
        assertThat(reply.isAwaited()).isTrue();
        otherClock.advanceWithoutTimers(Duration.ofMillis(1));
        assertThat(reply.isAwaited()).isFalse();
    }

    @Test
    void theSendersMdcTravelsWithItsMessageAndIsGoneAfterwards() {
        NodeSetup.of(node).propagateMdc(MDC::getCopyOfContextMap);
        NodeSetup.of(far).propagateMdc(MDC::getCopyOfContextMap);
        Puppet target = target();
        Puppet.Question<String> user = ctx -> MDC.get("user") + " " + MDC.get("huge");

        try (var own = MDC.putCloseable("user", "u1");
                var huge = MDC.putCloseable("huge", "x".repeat(100_000))) {
            assertThat(target.ask(user)).isEqualTo("u1 null");
        }
        assertThat(target.ask(user)).isEqualTo("null null");
    }

    @Test
    void manyLargeSendsAtOnceKeepToTheBoundAndAnExitSignalStillGetsThrough() {
        ActorNode sender = another(Nets.spec().withMaxQueuedBytes(1 << 20));
        ActorRef meta = sender.ref(target().<ActorRef>ask(ctx -> ctx.spawnMeta(new MetaProcess() {}))
                .address());
        TcpProxy proxy = proxy(sender, far);
        proxy.cut();
        byte[] large = new byte[8 << 20];

        List<CompletableFuture<Delivery>> sends = Stream.generate(() -> inBackground(() -> meta.send(large)))
                .limit(8)
                .toList();
        assertThat(sends.stream().map(TestNode::within)).containsOnlyOnce(Delivery.ACCEPTED);
        sender.exit(meta, ExitStatus.SHUTDOWN);
        CompletableFuture<ExitStatus> end = far.whenExited(far.ref(meta.address()));
        proxy.heal();

        assertThat(within(end)).isEqualTo(ExitStatus.SHUTDOWN);
    }

    @Test
    void aListenerThatPublishesDeadLettersToAnotherNodeDoesNotFeedItself() {
        TopicPublisher letters = puppet().ask(ctx -> ctx.registerTopic("letters", TopicOptions.defaults()));
        target().run(ctx -> ctx.monitor(ctx.node().topic("letters", node.name())));
        node.onDeadLetter(letters::publish);

        node.ref("nobody").send("lost");
        NodeSpi.of(node).drain();

        assertThat(node.stats().deadLetters()).isEqualTo(2);
    }

    @Test
    void aContextThatThrowsRefusesOnlyItsMessage() {
        NodeSetup.of(node).propagateMdc(MDC::getCopyOfContextMap);
        NodeSetup.of(far).propagateMdc(MDC::getCopyOfContextMap);
        NodeSetup.of(far).propagate(new MessageContext() {
            @Override
            public Object capture() {
                return null;
            }

            @Override
            public MessageContext.Scope enter(Object captured, ProcessInfo receiver, Supplier<String> messageType) {
                return null;
            }

            @Override
            public Object restore(Map<String, String> fields) {
                throw new IllegalStateException("broken");
            }
        });
        Puppet target = target();

        try (var user = MDC.putCloseable("user", "u1")) {
            assertThatThrownBy(() -> target.ref.call("hi", String.class))
                    .isInstanceOf(BadMessageException.class)
                    .hasMessageContaining("broken");
        }
        assertThat(target.seen()).isEmpty();
        assertThat(logged("has lost its connection")).isEmpty();
    }
}
