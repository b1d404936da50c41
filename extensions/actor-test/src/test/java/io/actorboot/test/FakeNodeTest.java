package io.actorboot.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class FakeNodeTest {

    private final Scripted behaviour = new Scripted();
    private final TestActor actor = TestActor.spawn(() -> behaviour);
    private final FakeNode billing = actor.fakeNode("billing@host");

    @AfterEach
    void close() {
        actor.close();
    }

    @Test
    void oneThatIsUpTakesMessagesAndGivesCannedAnswers() {
        actor.answer(new Scripted.Charge(1), "paid");

        assertThat(actor.call(Scripted.get(ctx -> billing.ref("till").send("hello"))))
                .isEqualTo(Delivery.ACCEPTED);
        assertThat(actor.call(Scripted.get(ctx -> billing.ref("till").call(new Scripted.Charge(1)))))
                .isEqualTo("paid");
        assertThat((Throwable) actor.call(Scripted.get(
                        ctx -> catchThrowable(() -> billing.ref("till").call(new Scripted.Charge(2))))))
                .hasMessageContaining("nobody answers it in this test");

        actor.shouldHaveSent("hello").to(billing.ref("till")).to("till");
    }

    @Test
    void oneThatIsDownOrWasNeverAddedHasNoConnection() {
        Scripted.Script send = Scripted.get(ctx -> billing.ref("till").send("hello"));
        actor.send(Scripted.run(ctx -> ctx.monitor(ctx.node().network().node("billing@host"))));

        billing.goDown();

        assertThat(behaviour.got)
                .singleElement()
                .extracting(down -> ((Down) down).status().kind())
                .isEqualTo(ExitStatus.Kind.NO_CONNECTION);
        assertThat(actor.call(send)).isEqualTo(Delivery.NO_CONNECTION);
        assertThat(actor.call(Scripted.get(ctx -> ctx.node().ref("x", "other").send("x"))))
                .isEqualTo(Delivery.NO_CONNECTION);
        billing.comeUp();
        assertThat(actor.call(send)).isEqualTo(Delivery.ACCEPTED);
    }

    @Test
    void aRemoteSpawnIsRecordedCanFailAndItsChildCanEnd() {
        Scripted.Script spawn = Scripted.get(ctx -> catchThrowable(() -> {
            ctx.trapExits(true);
            ctx.node()
                    .network()
                    .node("billing@host")
                    .spawn("report", SpawnOptions.defaults().withLinkToChild(true));
        }));

        assertThat(actor.call(spawn)).isNull();
        ActorRef child = actor.shouldHaveSpawned("report").value();
        billing.end(child, ExitStatus.NORMAL);
        actor.failSpawns("report", new IllegalStateException("full"));

        assertThat(child.address().node()).isEqualTo("billing@host");
        assertThat(behaviour.got).containsExactly(new Exit(child, ExitStatus.NORMAL));
        assertThat(actor.call(spawn)).isInstanceOf(SpawnException.class);
    }

    @Test
    void itsEventsCanBeFedIn() {
        actor.send(Scripted.run(ctx -> ctx.monitor(ctx.node().topic("prices", "billing@host"))));

        billing.publish("prices", 42);

        assertThat(behaviour.got).containsExactly(42);
    }
}
