package io.actorboot.test;

import static io.actorboot.test.Scripted.get;
import static io.actorboot.test.Scripted.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.Down;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.test.Scripted.Charge;
import io.actorboot.test.Scripted.Ledger;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(strings = {"real", "in order", "seeded"})
class TestProbeTest {
    @AutoClose
    private final ActorNode node;

    private final TestProbe probe;
    private final ActorRef actor;

    TestProbeTest(String kind) {
        node = switch (kind) {
            case "real" -> ActorNode.start("real");
            case "seeded" -> SimulatedNode.start(7).node();
            default -> SimulatedNode.start().node();
        };
        probe = TestProbe.on(node, SpawnOptions.named("bank"));
        probe.setTimeout(Duration.ofSeconds(30));
        actor = node.spawn(Scripted::new, SpawnOptions.named("till"));
    }

    @Test
    void expectsValuesTypesAndMatchesInOrder() {
        actor.send(run(ctx -> List.of("a", new Charge(1), 3).forEach(probe.ref()::send)));

        probe.expect("a");
        assertThat(probe.expect(Charge.class).cents()).isEqualTo(1);
        assertThat(probe.expect(Match.type(int.class).by("till").where(n -> n > 2)))
                .isEqualTo(3);
        assertThat(probe.sender()).isEqualTo(actor);
        probe.expectNothing(Duration.ofMillis(10));
    }

    @Test
    void eachExpectationFailsWithWhatCameInstead() {
        List.of("a", "b", "c", "d", "e").forEach(probe.ref()::send);
        probe.send(actor, "so that all five have arrived");

        assertThatThrownBy(() -> probe.expect("z"))
                .hasMessage("Expected a message of \"z\" at the probe 'bank', but it got \"a\". "
                        + "Behind it: \"b\", \"c\", \"d\", \"e\".");
        assertThatThrownBy(() -> probe.expect(Charge.class))
                .hasMessageContaining("any Charge at the probe 'bank', but it got \"b\"");
        assertThatThrownBy(() -> probe.expect(Match.any().by("till"))).hasMessageContaining("but it got \"c\"");
        assertThatThrownBy(() -> probe.expectEvent("d")).hasMessageContaining("any Event with a payload of \"d\"");
        assertThatThrownBy(() -> probe.expectNothing(Duration.ZERO))
                .hasMessageContaining("no message within 0s at the probe 'bank', but it got \"e\"");
        probe.setTimeout(Duration.ofMillis(10));
        assertThatThrownBy(() -> probe.expect("z")).hasMessageContaining("but none came within 0.01s");
    }

    @Test
    void answersAndFailsCallsThatAnActorIsBlockedIn() {
        Ledger ledger = probe.ref().as(Ledger.class);
        CompletableFuture<Object> outcome = actor.callAsync(get(ctx -> {
            ledger.note("first");
            return ledger.book("rent", 12) + " "
                    + catchThrowable(() -> probe.ref().call(new Charge(1))).getMessage();
        }));

        probe.expect(Invocation.of(Ledger.class, it -> it.note("first")));
        assertThatIllegalStateException()
                .isThrownBy(() -> probe.fail(new CallRejectedException("no")))
                .withMessageContaining("was sent, not called");
        probe.expect(Match.invoking(Ledger.class, "book"));
        probe.reply(88L);
        probe.expect(new Charge(1));
        probe.fail(new CallRejectedException("declined"));

        assertThat(outcome.join()).isEqualTo("88 declined");
    }

    @Test
    void repliesToAMessageWithAMessage() {
        assertThatIllegalStateException()
                .isThrownBy(() -> probe.reply("early"))
                .withMessageContaining("Call expect first");
        probe.send(actor, run(ctx -> ctx.sender().send("ping")));

        probe.expect("ping");
        probe.reply(run(ctx -> ctx.sender().send("again")));

        probe.expect("again");
    }

    @Test
    void watchesTopicsAndProcesses() {
        TopicPublisher sales =
                (TopicPublisher) actor.call(get(ctx -> ctx.registerTopic("sales", TopicOptions.defaults())));
        probe.monitor(sales.topic());
        sales.publish(new Charge(1));

        assertThat(probe.expectEvent(Charge.class).topic()).isEqualTo(sales.topic());
        sales.close();
        assertThat(probe.expect(Down.class).target()).isEqualTo(sales.topic());
        assertThatThrownBy(() -> probe.monitor(node.ref("nobody"))).isInstanceOf(NoSuchActorException.class);
    }
}
