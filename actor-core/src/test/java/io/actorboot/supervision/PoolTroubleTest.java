package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A pool whose workers, start or node are in trouble. */
class PoolTroubleTest extends TestNode {

    private static final Puppet.Question<ActorRef> WHO = ActorContext::self;

    private final Puppet shared = new Puppet();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aWorkerThatEndsByItselfAsSoonAsItHasStartedBacksOff(boolean crashes) {
        useManualTime();
        AtomicInteger starts = new AtomicInteger();
        node.spawn(PoolSpec.of(
                () -> Puppet.startingWith(ctx -> {
                    starts.incrementAndGet();
                    ctx.self()
                            .send(
                                    crashes
                                            ? Puppet.crash("no database")
                                            : (Puppet.Action) own -> own.stop(ExitStatus.SHUTDOWN));
                }),
                1));

        time.awaitAndAdvance(Duration.ofMillis(100));

        eventually(() -> assertThat(time.delays()).contains(Duration.ofMillis(200)));
        assertThat(starts).hasValue(2);
    }

    @Test
    void whileThePoolItselfFailsToStartItsWorkKeepsItsOrderAndItsBound() {
        useManualTime();
        BlockingQueue<Puppet.Action> starts = new LinkedBlockingQueue<>(List.of(ctx -> {}));
        PoolSpec pool = PoolSpec.of(
                        () -> {
                            starts.take().run(ActorContext.current());
                            return shared;
                        },
                        1)
                .withWorkerMailboxCapacity(2);
        node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("pool", pool)));
        ActorRef name = node.ref("pool");
        block(name);
        name.send(1);
        ActorRef first = info(name).ref();
        node.kill(first);
        exitOf(first);
        awaitState(name, ProcessState.STARTING);

        assertThat(Stream.of(2, 3, 4).map(name::send))
                .containsExactly(Delivery.ACCEPTED, Delivery.ACCEPTED, Delivery.MAILBOX_FULL);
        starts.addAll(List.of(Puppet.crash("no database"), ctx -> {}));

        eventually(() -> assertThat(shared.received).containsExactly(1, 2, 3));
    }

    @Test
    void aBehaviourMayCallItsOwnWorkersAndAllWorkersTheBehaviour() {
        ActorRef pool = node.spawn(PoolSpec.of(Puppet::new, 2).withBehaviour(() -> shared));
        shared.ref = pool.withPriority(MessagePriority.HIGH);
        assertThat(shared.<ActorRef>ask(ctx -> pool.call(WHO))).isNotEqualTo(pool);
        Gate gate = block(shared.ref);
        BlockingQueue<ActorRef> workers = new LinkedBlockingQueue<>();
        for (int i = 0; i < 2; i++) {
            pool.send((Puppet.Action) ctx -> {
                workers.add(ctx.self());
                shared.ref.call(WHO);
            });
        }
        eventually(() ->
                assertThat(workers).hasSize(2).allMatch(worker -> info(worker).state() == ProcessState.WAITING));

        CompletableFuture<ActorRef> queued = pool.callAsync(WHO);
        gate.open();

        assertThat(within(queued)).isIn(workers);
    }

    @Test
    void aRemovedWorkerFirstGivesTheRepliesThatItDeferred() {
        ActorRef pool = node.spawn(PoolSpec.of(Puppet::new, 2));
        CompletableFuture<String> stage = new CompletableFuture<>();
        CountDownLatch bothInside = new CountDownLatch(2);
        Puppet.Question<Object> deferring = ctx -> {
            bothInside.countDown();
            bothInside.await();
            return stage;
        };
        List<CompletableFuture<Object>> answers = List.of(pool.callAsync(deferring), pool.callAsync(deferring));

        pool.as(Pool.class).removeWorkers(1);
        eventually(() -> assertThat(NodeInspector.of(node).countByState()).containsEntry(ProcessState.RUNNING, 0L));
        stage.complete("late");

        assertThat(answers.stream().map(TestNode::within)).containsOnly("late");
        eventually(() -> assertThat(node.stats().processes()).isEqualTo(2));
    }

    @Test
    void atTheCloseAPoolDoesTheWorkThatOthersSendItAsTheyStop() {
        ActorRef pool = node.spawn(PoolSpec.of(
                () -> new Actor() {
                    @Override
                    public void onMessage(ActorContext ctx, Object message) throws InterruptedException {
                        Thread.sleep(1);
                        shared.received.add(message);
                    }
                },
                2));
        node.spawn(() -> Puppet.stoppingWith(ctx -> IntStream.range(0, 100).forEach(pool::send)));

        node.close();

        assertThat(shared.received).hasSize(100);
    }
}
