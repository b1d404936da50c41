package io.actorboot.test;

import static io.actorboot.test.Scripted.crash;
import static io.actorboot.test.Scripted.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.CallTimeoutException;
import io.actorboot.Delivery;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.test.Scripted.Charge;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RulesTest {
    private static final RuntimeException INJECTED = new IllegalStateException("injected");

    @AutoClose
    private final TestActor actor = TestActor.spawn(Scripted::new);

    /** How to inject a failure into one operation, and how to try it. */
    enum Operation {
        SEND(
                it -> it.failSends(Match.any().to("x"), Delivery.MAILBOX_FULL),
                (ctx, name) -> ctx.node().ref(name).send("hi").orThrow()),
        CALL(
                it -> it.failCalls(Match.any().to("x"), INJECTED),
                (ctx, name) -> ctx.node().ref(name).call(new Charge(1))),
        SPAWN(it -> it.failSpawns("x", INJECTED), (ctx, name) -> {
            ActorRef child = ctx.spawn(Scripted::new, SpawnOptions.named(name));
            ctx.node().kill(child);
        }),
        NAME(it -> it.failRegistrations("x", INJECTED), (ctx, name) -> {
            ctx.addresses().register(name);
            ctx.addresses().unregister();
        }),
        TOPIC(
                it -> it.failRegistrations("x", INJECTED),
                (ctx, name) -> ctx.registerTopic(name, TopicOptions.defaults()).close());

        final Function<TestActor, Rule> inject;
        final BiConsumer<ActorContext, String> attempt;

        Operation(Function<TestActor, Rule> inject, BiConsumer<ActorContext, String> attempt) {
            this.inject = inject;
            this.attempt = attempt;
        }
    }

    /** One sign for each name that is tried: ! for a failure. */
    private String outcomes(Operation operation, String names) {
        return names.chars()
                .mapToObj(name -> (String) actor.call(get(ctx ->
                        catchThrowable(() -> operation.attempt.accept(ctx, Character.toString(name))) == null
                                ? "."
                                : "!")))
                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @EnumSource
    void aFailureIsInjectedOnAMatchAlwaysOnceOrAfterSomeUntilItIsCleared(Operation operation) {
        actor.answer(Charge.class, "paid");
        Rule always = operation.inject.apply(actor);
        assertThat(outcomes(operation, "xyxx")).isEqualTo("!.!!");
        always.cancel();
        assertThat(outcomes(operation, "x")).isEqualTo(".");

        operation.inject.apply(actor).once();
        assertThat(outcomes(operation, "yxx")).isEqualTo(".!.");

        operation.inject.apply(actor).after(2).times(2);
        assertThat(outcomes(operation, "xyxxxx")).isEqualTo("...!!.");

        operation.inject.apply(actor);
        actor.clearRules();
        actor.answer(Charge.class, "paid");
        assertThat(outcomes(operation, "x")).isEqualTo(".");
    }

    private Object charge(long cents) {
        return actor.call(get(ctx -> {
            try {
                return ctx.node().ref("bank").withTimeout(Duration.ofSeconds(1)).call(new Charge(cents));
            } catch (RuntimeException e) {
                return e.getClass();
            }
        }));
    }

    @Test
    void theNewestAnswerThatMatchesIsGiven() {
        actor.answerWith(Charge.class, charge -> "paid " + charge.cents());
        actor.answer(new Charge(2), "two");
        actor.neverAnswer(new Charge(3));
        actor.answerWith(Match.type(Charge.class).where(charge -> charge.cents() > 9), charge -> {
            throw new CallRejectedException("too much");
        });

        assertThat(Stream.of(1, 2, 3, 10).map(this::charge))
                .containsExactly("paid 1", "two", CallTimeoutException.class, CallRejectedException.class);
    }

    @Test
    void aRuleForEverythingSparesWhatTheTestDoes() {
        actor.failCalls(Match.any(), INJECTED);
        actor.failSpawns(Match.any(), INJECTED);

        assertThat(charge(1)).isEqualTo(IllegalStateException.class);
        assertThat(actor.probe().send(actor.ref(), "hi")).isEqualTo(Delivery.ACCEPTED);
    }

    @Test
    void aRefusedSendIsADeadLetterAndSaysThatItWasInjected() {
        actor.failSends("hi", Delivery.NO_SUCH_ACTOR);

        assertThat(actor.call(get(ctx -> ctx.node().ref("bank").send("hi")))).isEqualTo(Delivery.NO_SUCH_ACTOR);

        actor.shouldHaveDeadLetter("hi").to("bank").by(actor.ref());
        assertThat(actor.effects().toString()).contains("sent \"hi\" to 'bank' (injected: NO_SUCH_ACTOR)");
    }

    @Test
    void aSupervisorTriesAgainAfterRestartsThatAreMadeToFail() {
        try (TestActor supervisor =
                TestActor.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("child", Scripted::new)))) {
            supervisor.failSpawns("child", INJECTED).times(2);

            supervisor.node().ref("child").send(crash());

            supervisor
                    .shouldHaveCrashed(IllegalStateException.class)
                    .where(thrown -> thrown != INJECTED)
                    .times(1);
            supervisor.shouldHaveSpawned("child").times(2);
            assertThat(supervisor.effects())
                    .filteredOn(effect -> effect.kind().equals("injected-failure"))
                    .hasSize(2);
        }
    }
}
