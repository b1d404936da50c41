package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.CallTimeoutException;
import io.actorboot.Request;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestActor;
import io.actorboot.test.TestProbe;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class TestingExamplesTest {
    record Pay(long cents) {}

    record Charge(long cents) {}

    record Expired() {}

    record Quote(String item) implements Request<Long> {}

    static class Basket implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object message) {
            switch (message) {
                case Pay pay -> {
                    ctx.node().ref("payments").send(new Charge(pay.cents()));
                    ctx.sendAfter(Duration.ofSeconds(30), ctx.self(), new Expired());
                }
                case String item ->
                    ctx.self().send(new Pay(ctx.node().ref("prices").call(new Quote(item))));
                default -> ctx.stop();
            }
        }
    }

    @Test
    void oneActor() {
        try (TestActor actor = TestActor.spawn(Basket::new)) {
            actor.send(new Pay(42)); // returns when the message has been handled
            actor.shouldHaveSent(new Charge(42)).to("payments"); // no such actor has to exist
            actor.advanceTime(Duration.ofSeconds(30)); // fires the timers that fall due
            actor.shouldHaveStopped();
        }
    }

    @Test
    void theManualShowsWhatAFailedAssertionPrints() throws IOException {
        try (TestActor actor = TestActor.spawn(Basket::new)) {
            actor.send(new Pay(42));
            actor.advanceTime(Duration.ofSeconds(30));

            assertThatThrownBy(() -> actor.shouldHaveSent(new Charge(42)).to("bank"))
                    .hasMessage(ManualTest.blocks(ManualTest.ROOT.resolve("docs/testing.md"), "text")
                            .getFirst()
                            .strip());
        }
    }

    @Test
    void answersAndFailures() {
        try (TestActor actor = TestActor.spawn(Basket::new)) {
            actor.answer(new Quote("lamp"), 42L);
            actor.neverAnswer(Quote.class).after(1);

            actor.send("lamp");
            actor.send("lamp");
            actor.advanceTime(Duration.ofSeconds(5));

            actor.shouldHaveSent(Charge.class).times(1);
            actor.shouldHaveCrashed(CallTimeoutException.class);
        }
    }

    @Test
    void manyOrders() {
        SimulatedNode.explore(1_000, sim -> {
            TestProbe payments = sim.probe("payments");
            sim.spawn(Basket::new).send(new Pay(1));
            sim.spawn(Basket::new).send(new Pay(2));

            Charge first = payments.expect(Charge.class);
            payments.expect(new Charge(3 - first.cents()));
        });
    }
}
