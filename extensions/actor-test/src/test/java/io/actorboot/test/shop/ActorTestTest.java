package io.actorboot.test.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.mockito.Mockito.when;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.test.ActorTest;
import io.actorboot.test.Invocation;
import io.actorboot.test.Match;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestProbe;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@ActorTest(value = Shop.TillActor.class, properties = "actor.node.call-timeout=90s")
class ActorTestTest {
    @MockitoBean
    private Shop.Prices prices;

    @Autowired
    private SimulatedNode sim;

    @Autowired
    @Qualifier("till")
    private ActorRef till;

    @BeforeEach
    void prepareTheMock() {
        when(prices.unitPrice()).thenReturn(10L);
    }

    @RepeatedTest(2)
    void aChosenComponentStartsWithItsMocksAndCallsProbesInThePlaceOfTheOthers() {
        assertThat(sim.clock().instant()).as("each test has a new node").isEqualTo("2030-01-01T00:00:00Z");
        CompletableFuture<String> receipt = till.callAsync(new Shop.Buy("anna"));

        TestProbe carts = sim.probe("cart");
        carts.expect(Match.invoking(Shop.Cart.class, "size"));
        carts.reply(3);
        TestProbe payments = sim.probe("payments");
        payments.expect(Invocation.of(Shop.Payments.class, it -> it.charge(30)));
        payments.reply("paid");

        assertThat(receipt).isCompletedWithValue("paid");
        sim.shouldHaveCalled(Invocation.class)
                .to(sim.ref("cart").forKey("anna"))
                .by(Shop.TillActor.class);
        sim.advanceTime(Duration.ofHours(1));
    }

    @Test
    void eventsReachComponentsAndProbesAndCallsCanBeCanned() {
        sim.answer(Match.invoking(Shop.Cart.class, "size"), 1);
        sim.answerWith(Match.invoking(Shop.Payments.class, "charge"), call -> "paid " + call.arguments());

        sim.publish("prices", 25L);

        assertThat(till.call(new Shop.Buy("anna"))).isEqualTo("paid [25]");
        sim.probe("mail").expectEvent(25L);
    }

    @Test
    void aBeanThatTheTestCallsIsAnsweredAndRecordedToo(@Autowired Shop.Payments payments) {
        sim.answer(Match.invoking(Shop.Payments.class, "charge"), "canned");

        assertThat(payments.charge(5)).isEqualTo("canned");

        sim.shouldHaveCalled(Invocation.class).to("payments").times(1);
    }

    @Test
    void cronAndTheClockBeanFollowVirtualTime() {
        sim.advanceTime(Duration.ofDays(1));

        sim.probe("mail").expect("closed at 2030-01-01T18:00:00Z");
        sim.probe("mail").expectNothing(Duration.ofHours(17));
    }

    @Test
    void propertiesApply() {
        assertThatThrownBy(() -> till.call(new Shop.Buy("anna"))).hasMessageContaining("90 s");
        sim.shouldHaveCrashed(CallTimeoutException.class).by("till");
    }

    @Test
    void whatAnotherThreadSetsOffRunsWithoutTheTestTurningToTheNode() {
        CompletableFuture<String> outside = new CompletableFuture<>();
        AtomicReference<String> seen = new AtomicReference<>();
        till.send((Runnable)
                () -> outside.thenAcceptAsync(seen::set, ActorContext.current().executor()));

        Thread.startVirtualThread(() -> outside.complete("done"));

        await().until(() -> "done".equals(seen.get()));
    }

    @Test
    void aProbeTakesThePlaceOfAComponentThatIsSpawnedOnDemand() {
        Runnable spawnAJob = () ->
                ActorContext.current().spawn("job", SpawnOptions.defaults()).send("work");
        sim.failSpawns("job", new IllegalStateException()).after(1);

        till.send(spawnAJob);
        till.send(spawnAJob);

        sim.shouldHaveSpawned("job").to(Shop.JobActor.class).times(1);
        sim.probe("job").expect("work");
        sim.shouldHaveCrashed(SpawnException.class).by("till");
    }

    @Test
    void aProbeForKeysSaysWhatItCannotDo() {
        assertThatIllegalStateException()
                .isThrownBy(() -> sim.probe("cart").stop(ExitStatus.NORMAL))
                .withMessageContaining("for each key");
    }

    @Nested
    class InANestedClass {
        @BeforeEach
        void useTheNodeEarly() {
            sim.answer(Match.invoking(Shop.Cart.class, "size"), 1);
            sim.answer(Match.invoking(Shop.Payments.class, "charge"), "early");
            assertThat(till.call(new Shop.Buy("anna"))).isEqualTo("early");
        }

        @Test
        void theComponentsStartAtTheirFirstUse() {
            sim.shouldHaveCalled(Invocation.of(Shop.Payments.class, it -> it.charge(10)));
        }
    }

    @Nested
    @ActorTest
    class WithNoneChosen {
        @Test
        void allComponentsAreReal() {
            assertThat(till.call(new Shop.Buy("anna"))).isEqualTo("really charged 20");
        }
    }
}
