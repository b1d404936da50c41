package io.actorboot.supervision;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.entry;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.CallTimeoutException;
import io.actorboot.DeadLetter;
import io.actorboot.DeadlockException;
import io.actorboot.Delivery;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.MailboxFullException;
import io.actorboot.MessagePriority;
import io.actorboot.NoSuchActorException;
import io.actorboot.Overflow;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.UnhandledRequestException;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PoolTest extends TestNode {

    private static final Puppet.Question<ActorRef> WHO = ActorContext::self;

    private final BlockingQueue<Object> handled = new LinkedBlockingQueue<>();
    private final AtomicInteger starts = new AtomicInteger();
    private volatile boolean startsFail;

    private Actor worker() {
        return new Puppet() {
            @Override
            public void onStart(ActorContext ctx) {
                starts.incrementAndGet();
                if (startsFail) {
                    throw new IllegalStateException("the database is down");
                }
            }

            @Override
            public void onMessage(ActorContext ctx, Object message) throws Exception {
                super.onMessage(ctx, message);
                received.drainTo(handled);
            }
        };
    }

    private PoolSpec spec(int size) {
        return PoolSpec.of(this::worker, size);
    }

    private ActorRef pool(PoolSpec spec) {
        return node.spawn(spec, SpawnOptions.named("pool"));
    }

    private List<Gate> blockAll(ActorRef pool, int size) {
        return Stream.generate(() -> block(pool)).limit(size).toList();
    }

    private long workers() {
        AtomicLong count = new AtomicLong();
        NodeInspector.of(node)
                .forEachProcess(
                        process -> count.addAndGet(Puppet.class.isAssignableFrom(process.actorClass()) ? 1 : 0));
        return count.get();
    }

    @Test
    void aWorkerSeesTheSenderAndAnswersItDirectly() {
        ActorRef pool = pool(spec(2));
        Puppet client = puppet();

        client.run(ctx ->
                node.ref("pool").send((Puppet.Action) worker -> worker.sender().send(worker.addressedAs())));

        assertThat(client.next()).isEqualTo(node.ref("pool").address());
        assertThat(pool.call((Puppet.Question<ActorRef>) ctx -> ctx.parent().orElseThrow()))
                .isEqualTo(pool);
    }

    @Test
    void nothingWaitsBehindABusyWorkerWhileAnotherIsFree() {
        ActorRef pool = pool(spec(3));
        blockAll(pool, 2);

        assertThat(Stream.generate(() -> pool.call(WHO)).limit(1_000).distinct())
                .hasSize(1);
    }

    @Test
    void aPoolHoldsExactlySizeTimesCapacityPlusOne() {
        ActorRef pool = pool(spec(3).withWorkerMailboxCapacity(2));
        Gate gate = gate();

        List<Delivery> deliveries = Stream.generate(() -> pool.send((Puppet.Action) ctx -> {
                    gate.pass();
                    handled.add("done");
                }))
                .limit(20)
                .toList();

        assertThat(deliveries.subList(0, 9)).containsOnly(Delivery.ACCEPTED);
        assertThat(deliveries.subList(9, 20)).containsOnly(Delivery.MAILBOX_FULL);
        assertThatThrownBy(() -> pool.call(WHO))
                .isInstanceOf(MailboxFullException.class)
                .hasMessageContaining("the pool is full (9 messages)");
        // Until a worker has begun its work, that work waits in its mailbox and counts for the pool too.
        eventually(() -> assertThat(info(pool).mailboxSize()).isEqualTo(6));
        gate.open();
        eventually(() -> assertThat(handled).hasSize(9));
        assertThat(deadLetters(DeadLetter.Reason.MAILBOX_FULL)).hasSize(12);
        assertThat(inspected(pool))
                .contains(
                        entry("size", "3"),
                        entry("workerCapacity", "2"),
                        entry("forwarded", "9"),
                        entry("refused", "12"),
                        entry("restarts", "0"));
        assertThat(inspected(pool).get("workerClass")).startsWith(PoolTest.class.getName());
    }

    @Test
    void whatAFullPoolRefusesGoesToItsFallback() {
        Puppet fallback = puppet();
        ActorRef pool = node.spawn(
                spec(1).withWorkerMailboxCapacity(1), SpawnOptions.defaults().withFallback(fallback.ref, "late"));
        block(pool);

        Stream.of(1, 2).forEach(pool::send);

        assertThat(fallback.next()).isEqualTo(new Overflow(pool, "late", 2));
    }

    @Test
    void highAndUrgentMailIsTheBehavioursAndItsEventsAreTheWorkers() {
        TopicPublisher prices = puppet().ask(ctx -> ctx.registerTopic("prices", TopicOptions.defaults()));
        Puppet behaviour = new Puppet();
        ActorRef pool = pool(spec(2).withBehaviour(() -> behaviour));
        behaviour.ref = pool.withPriority(MessagePriority.HIGH);
        behaviour.run(ctx -> ctx.monitor(prices.topic()));

        pool.withPriority(MessagePriority.URGENT).send("urgent");
        pool.send("normal");
        prices.publish("event");

        assertThat(behaviour.seen()).containsExactly("urgent");
        eventually(() -> assertThat(handled)
                .map(seen -> seen instanceof Event event ? event.payload() : seen)
                .containsExactlyInAnyOrder("normal", "event"));
    }

    @Test
    void withoutABehaviourHighMailIsUnhandled() {
        ActorRef pool = pool(spec(1));

        assertThatThrownBy(() -> pool.withPriority(MessagePriority.HIGH).call(WHO))
                .isInstanceOf(UnhandledRequestException.class);
    }

    @Test
    void aWorkerThatCrashesAHundredTimesIsReplacedAtOnceEveryTime() {
        useManualTime();
        ActorRef pool = pool(spec(3));
        blockAll(pool, 2);

        for (int i = 1; i <= 100; i++) {
            pool.send(Puppet.crash("crash " + i));
            pool.call(WHO);
            assertThat(workers()).isEqualTo(3);
            assertThat(starts).hasValue(3 + i);
        }

        assertThat(inspected(pool)).contains(entry("size", "3"), entry("running", "3"), entry("restarts", "100"));
        assertThat(node.stats().restarts()).isEqualTo(100);
    }

    @Test
    void aCrashOrAKillLosesOnlyTheMessageInHand() {
        ActorRef pool = pool(spec(1));
        ActorRef first = pool.call(WHO);
        block(pool);
        pool.send(1);
        pool.send(Puppet.crash("in between"));
        pool.send(2);

        node.kill(first);

        pool.call(WHO);
        assertThat(handled).containsExactly(1, 2);
        assertThat(deadLetters).hasSize(2);
    }

    @Test
    void workThatAWorkerHadNotBegunGoesToAnother() {
        ActorRef pool = pool(spec(1));
        ActorRef first = pool.call(WHO);
        block(first);
        CompletableFuture<ActorRef> answer = pool.callAsync(WHO);

        node.kill(first);

        assertThat(within(answer)).isNotEqualTo(first);
    }

    @Test
    void aWorkerThatIgnoresAKillIsReplacedOnceItIsAbandoned() {
        useManualTime();
        ActorRef pool = pool(spec(1).withWorkerMailboxCapacity(1));
        ActorRef first = pool.call(WHO);
        Gate gate = gate();
        CompletableFuture<Object> stuck = pool.callAsync((Puppet.Question<Object>) ctx -> {
            gate.passIgnoringInterrupts();
            return null;
        });
        gate.awaitArrival();

        node.kill(first);
        time.awaitAndAdvance(Duration.ofSeconds(2));

        assertThat(failureOf(stuck)).hasMessageContaining("KILLED");
        block(pool);
        assertThat(List.of(pool.send(1), pool.send(2))).containsExactly(Delivery.ACCEPTED, Delivery.MAILBOX_FULL);
    }

    @Test
    void failedStartsBackOffAndTheQueueIsKept() {
        useManualTime();
        ActorRef pool = pool(spec(1));
        startsFail = true;
        pool.send(Puppet.crash("the first"));
        IntStream.range(0, 1_000).forEach(pool::send);

        time.awaitAndAdvance(Duration.ofMillis(100));
        time.awaitAndAdvance(Duration.ofMillis(200));
        eventually(() -> assertThat(time.delays()).contains(Duration.ofMillis(400)));
        assertThat(starts).hasValue(4);
        startsFail = false;
        time.advance(Duration.ofMillis(400));

        eventually(() -> assertThat(List.copyOf(handled))
                .isEqualTo(IntStream.range(0, 1_000).boxed().toList()));
        assertThat(deadLetters).hasSize(1);
    }

    @Test
    void aPoolWhoseWorkerCannotStartDoesNotStart() {
        startsFail = true;

        assertThatThrownBy(() -> pool(spec(3)))
                .isInstanceOf(SpawnException.class)
                .hasRootCauseMessage("the database is down");

        assertThat(node.stats().processes()).isZero();
    }

    @Test
    void workersCanBeAddedEvenToAFullPool() {
        ActorRef pool = pool(spec(1).withWorkerMailboxCapacity(1));
        block(pool);
        pool.send("waiting");

        assertThat(pool.as(Pool.class).addWorkers(2)).isEqualTo(3);

        eventually(() -> assertThat(handled).containsExactly("waiting"));
        blockAll(pool, 2);
        assertThat(Stream.generate(() -> pool.send("x")).limit(5).filter(Delivery::isAccepted))
                .hasSize(3);
    }

    @Test
    void aRemovedWorkerFinishesItsWorkAndNothingIsLost() {
        ActorRef pool = pool(spec(3));
        List<Gate> gates = blockAll(pool, 3);
        IntStream.range(0, 10).forEach(pool::send);

        assertThat(pool.as(Pool.class).removeWorkers(2)).isOne();
        assertThat(workers()).isEqualTo(3);
        gates.forEach(Gate::open);

        eventually(() -> assertThat(List.of(handled.size(), (int) workers())).containsExactly(10, 1));
        assertThat(deadLetters).isEmpty();
        assertThat(starts).hasValue(3);
    }

    @Test
    void aRequestThatMakesNoSenseOrFailsLeavesThePoolAsItWas() {
        Pool pool = pool(spec(2)).as(Pool.class);
        startsFail = true;

        assertThatThrownBy(() -> pool.removeWorkers(2))
                .isInstanceOf(CallRejectedException.class)
                .hasMessageContaining("one must stay");
        assertThatThrownBy(() -> pool.addWorkers(0)).isInstanceOf(CallRejectedException.class);
        assertThatThrownBy(() -> pool.addWorkers(Integer.MAX_VALUE)).isInstanceOf(CallRejectedException.class);
        assertThatThrownBy(() -> pool.addWorkers(2))
                .isInstanceOf(SpawnException.class)
                .hasRootCauseMessage("the database is down");

        assertThat(pool.size()).isEqualTo(2);
        eventually(() -> assertThat(workers()).isEqualTo(2));
        assertThatIllegalArgumentException().isThrownBy(() -> spec(0));
        assertThatIllegalArgumentException().isThrownBy(() -> spec(1).withWorkerOptions(SpawnOptions.named("x")));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void workersThatAllCallTheirOwnPoolAreToldOfTheDeadlock(int size) {
        ActorRef pool = pool(spec(size));
        CountDownLatch allInside = new CountDownLatch(size);

        for (int i = 0; i < size; i++) {
            pool.send((Puppet.Action) ctx -> {
                allInside.countDown();
                allInside.await();
                handled.add(requireNonNullElse(catchThrowable(() -> pool.call(WHO)), "answered"));
            });
        }

        eventually(() -> assertThat(handled).hasSize(size));
        assertThat(handled)
                .hasAtLeastOneElementOfType(DeadlockException.class)
                .doesNotHaveAnyElementsOfTypes(CallTimeoutException.class);
    }

    @Test
    void aPausedPoolOrWorkerIsGivenNoWork() {
        ActorRef pool = pool(spec(1));
        ActorRef worker = pool.call(WHO);
        // The pool itself is told of its worker's start.
        eventually(() -> assertThat(info(pool).state()).isEqualTo(ProcessState.IDLE));

        for (ActorRef paused : List.of(pool, worker)) {
            node.signal(paused, ProcessSignal.PAUSE);
            CompletableFuture<ActorRef> answer = pool.callAsync(WHO);
            assertThat(info(pool).mailboxSize()).isOne();
            node.signal(paused, ProcessSignal.RESUME);
            assertThat(within(answer)).isEqualTo(worker);
        }
    }

    @Test
    void whenASupervisorRestartsThePoolItsWorkIsHandedOverInOrder() {
        node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("pool", spec(1))));
        ActorRef name = node.ref("pool");
        ActorRef pid = info(name).ref();
        block(name);
        Stream.of(1, 2).forEach(name::send);
        pid.send("for the pid");

        node.kill(name);
        Stream.of(3, 4).forEach(name::send);

        name.call(WHO);
        assertThat(handled).containsExactly(1, 2, 3, 4);
        eventually(() -> assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED))
                .contains("for the pid")
                .hasSize(2));
    }

    @Test
    void theBoundHoldsWhileASupervisorWaitsToRestartThePool() {
        useManualTime();
        ChildSpec child = ChildSpec.of("pool", spec(2).withWorkerMailboxCapacity(1));
        node.spawn(SupervisorSpec.oneForOne()
                .withBackoff(Backoff.of(Duration.ofSeconds(1), Duration.ofSeconds(1)))
                .withChild(child));
        ActorRef pid = info(node.ref("pool")).ref();
        node.kill(pid);
        exitOf(pid);

        assertThat(Stream.generate(() -> node.ref("pool").send("x")).limit(10).filter(Delivery::isAccepted))
                .hasSize(4);
    }

    @Test
    void aStoppingPoolKillsAWorkerThatDoesNotStopAndFailsWhatWaits() {
        useManualTime();
        ActorRef pool = pool(spec(1).withStopTimeout(Duration.ofSeconds(1)));
        block(pool);
        CompletableFuture<ActorRef> waiting = pool.callAsync(WHO);

        node.exit(pool, ExitStatus.SHUTDOWN);
        time.awaitAndAdvance(Duration.ofSeconds(1));

        assertThat(failureOf(waiting)).isInstanceOf(NoSuchActorException.class).hasMessageContaining("SHUTDOWN");
        exitOf(pool);
        assertThat(node.stats().processes()).isZero();
    }

    @Test
    void aClosingNodeLetsThePoolFinishWhatItAccepted() {
        ActorRef pool = pool(spec(4));
        IntStream.range(0, 10_000).forEach(pool::send);

        node.close();

        assertThat(handled).hasSize(10_000);
    }

    @Test
    @Tag("long")
    void underCrashesKillsAndResizingEachMessageIsHandledOnceOrCounted() {
        ActorRef pool = pool(spec(4).withWorkerMailboxCapacity(20));
        int each = 20_000;
        List<CompletableFuture<Integer>> senders = IntStream.range(0, 3)
                .mapToObj(sender -> inBackground(() -> {
                    for (int n = sender * each; n < (sender + 1) * each; n++) {
                        int number = n;
                        pool.send(
                                n % 500 == 0
                                        ? Puppet.crash("planned")
                                        : n % 100 == 0
                                                ? (Puppet.Action) ctx -> {
                                                    handled.add(number);
                                                    node.kill(ctx.self());
                                                }
                                                : (Object) n);
                        Thread.yield();
                    }
                    return sender;
                }))
                .toList();

        while (!senders.stream().allMatch(CompletableFuture::isDone)) {
            pool.as(Pool.class).addWorkers(2);
            pool.as(Pool.class).removeWorkers(2);
        }

        eventually(() -> assertThat(handled.size() + deadLetters.size()).isEqualTo(3 * each));
        assertThat(new HashSet<>(handled)).hasSameSizeAs(handled);
        assertThat(deadLetters)
                .extracting(DeadLetter::reason)
                .isSubsetOf(DeadLetter.Reason.MAILBOX_FULL, DeadLetter.Reason.CRASHED);
        eventually(() -> assertThat(workers()).isEqualTo(4));
    }
}
