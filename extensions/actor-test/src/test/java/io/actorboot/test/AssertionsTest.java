package io.actorboot.test;

import static io.actorboot.test.Scripted.crash;
import static io.actorboot.test.Scripted.get;
import static io.actorboot.test.Scripted.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.log.LogLevel;
import io.actorboot.test.Scripted.Charge;
import io.actorboot.test.Scripted.Ledger;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AssertionsTest {
    @AutoClose
    private final TestActor actor = TestActor.spawn(Scripted::new, SpawnOptions.named("till"));

    /** What causes an effect, how that reads, and the assertion for it with its negative. */
    record Case(String method, Scripted.Step cause, String line, Consumer<TestActor> did, Consumer<TestActor> didNot) {
        @Override
        public String toString() {
            return method;
        }
    }

    static ActorRef bank(ActorContext ctx) {
        return ctx.node().ref("bank");
    }

    static Stream<Case> cases() {
        return Stream.of(messages(), watches(), others()).flatMap(List::stream);
    }

    private static List<Case> messages() {
        Charge one = new Charge(1);
        return List.of(
                new Case(
                        "Sent",
                        ctx -> bank(ctx).send(one),
                        "'till' sent Charge[cents=1] to 'bank'",
                        it -> it.shouldHaveSent(one),
                        it -> it.shouldNotHaveSent(one)),
                new Case(
                        "Called",
                        ctx -> bank(ctx).callAsync(one),
                        "'till' called 'bank' with Charge[cents=1]",
                        it -> it.shouldHaveCalled(one),
                        it -> it.shouldNotHaveCalled(one)),
                new Case(
                        "Replied",
                        ctx -> ctx.self().callAsync(get(own -> 7L)),
                        "'till' replied 7L to 'till'",
                        it -> it.shouldHaveReplied(7L),
                        it -> it.shouldNotHaveReplied(7L)),
                new Case(
                        "Published",
                        ctx -> ctx.registerTopic("sales", TopicOptions.defaults())
                                .publish(one),
                        "'till' published Charge[cents=1] on topic 'sales'",
                        it -> it.shouldHavePublished(one),
                        it -> it.shouldNotHavePublished(one)),
                new Case(
                        "DeadLetter",
                        ActorContext::unhandled,
                        "the test left the dead letter script for 'till' (UNHANDLED)",
                        it -> it.shouldHaveDeadLetter(Match.any()),
                        it -> it.shouldNotHaveDeadLetter(Match.any())));
    }

    private static List<Case> watches() {
        return List.of(
                new Case(
                        "Linked",
                        ctx -> ctx.link(bank(ctx)),
                        "'till' linked to 'bank'",
                        it -> it.shouldHaveLinked("bank"),
                        it -> it.shouldNotHaveLinked("bank")),
                new Case(
                        "Unlinked",
                        ctx -> ctx.unlink(bank(ctx)),
                        "'till' unlinked from 'bank'",
                        it -> it.shouldHaveUnlinked("bank"),
                        it -> it.shouldNotHaveUnlinked("bank")),
                new Case(
                        "Monitored",
                        ctx -> ctx.monitor(bank(ctx)),
                        "'till' monitored 'bank'",
                        it -> it.shouldHaveMonitored("bank"),
                        it -> it.shouldNotHaveMonitored("bank")),
                new Case(
                        "Demonitored",
                        ctx -> ctx.demonitor(bank(ctx)),
                        "'till' demonitored 'bank'",
                        it -> it.shouldHaveDemonitored("bank"),
                        it -> it.shouldNotHaveDemonitored("bank")),
                new Case(
                        "SentExit",
                        ctx -> ctx.node().exit(bank(ctx), ExitStatus.SHUTDOWN),
                        "'till' sent the exit signal SHUTDOWN to 'bank'",
                        it -> it.shouldHaveSentExit("bank"),
                        it -> it.shouldNotHaveSentExit("bank")));
    }

    private static List<Case> others() {
        return List.of(
                new Case(
                        "Spawned",
                        ctx -> ctx.spawn(Scripted::new),
                        "'till' spawned Scripted#2",
                        it -> it.shouldHaveSpawned(Scripted.class),
                        it -> it.shouldNotHaveSpawned(Scripted.class)),
                new Case(
                        "Logged",
                        ctx -> ctx.log().warn("only {} left", 3),
                        "'till' logged WARN \"only 3 left\"",
                        it -> it.shouldHaveLogged(LogLevel.WARN, "3 left"),
                        it -> it.shouldNotHaveLogged(LogLevel.WARN, "")),
                new Case(
                        "ChangedCron",
                        ctx -> ctx.node().cron().add(CronJob.sending("sweep", "0 * * * *", ctx.self())),
                        "'till' added the cron job 'sweep'",
                        it -> it.shouldHaveChangedCron("sweep"),
                        it -> it.shouldNotHaveChangedCron("sweep")),
                new Case(
                        "Stopped",
                        ActorContext::stop,
                        "'till' stopped with NORMAL",
                        it -> it.shouldHaveStopped("till"),
                        it -> it.shouldNotHaveStopped("till")),
                new Case(
                        "Stopped",
                        ActorContext::stop,
                        "'till' stopped with NORMAL",
                        TestActor::shouldHaveStopped,
                        TestActor::shouldNotHaveStopped),
                new Case(
                        "Crashed",
                        ctx -> crash().code().run(ctx),
                        "'till' crashed with java.lang.IllegalStateException: boom",
                        it -> it.shouldHaveCrashed(IllegalStateException.class),
                        TestActor::shouldNotHaveCrashed));
    }

    private static AbstractThrowableAssert<?, ?> failureOf(Runnable assertion) {
        return assertThatThrownBy(assertion::run).isExactlyInstanceOf(AssertionError.class);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void anAssertionAndItsNegativeEachPassAndFailSayingWhatHappened(Case effect) {
        actor.send("hello");
        effect.didNot().accept(actor);
        failureOf(() -> effect.did().accept(actor))
                .hasMessageStartingWith("Expected ")
                .hasMessageContaining(", but there was none.\nWhat happened:\n")
                .hasMessageContaining("the test sent \"hello\" to 'till'");

        actor.send(run(effect.cause()));

        effect.did().accept(actor);
        failureOf(() -> effect.didNot().accept(actor))
                .hasMessageStartingWith("Did not expect ")
                .hasMessageContaining("\n  " + effect.line());
    }

    @Test
    void noAssertionIsMissingFromThoseCases() {
        assertThat(Stream.of(TestActor.class.getMethods())
                        .map(Method::getName)
                        .filter(name -> name.startsWith("should")))
                .hasSameElementsAs(cases().flatMap(each -> Stream.of("shouldHave" + each, "shouldNotHave" + each))
                        .toList());
    }

    @Test
    void filtersCountsAndCaptureNarrowWhatWasFound() {
        actor.send(run(ctx -> {
            bank(ctx).send(new Charge(1));
            bank(ctx).send(new Charge(2));
            ctx.node().ref("audit").send(new Charge(2));
        }));

        Found<Charge> charges = actor.shouldHaveSent(Charge.class).times(3);
        assertThat(charges.to("bank").values()).containsExactly(new Charge(1), new Charge(2));
        assertThat(charges.by(actor.ref()).to(actor.node().ref("audit")).value())
                .isEqualTo(new Charge(2));
        charges.by("till")
                .by(Scripted.class)
                .where(charge -> charge.cents() == 2)
                .times(2);
        actor.shouldNotHaveSent(Match.value(new Charge(1)).to("audit"));

        failureOf(() -> charges.to("shop")).hasMessage("""
                Expected a send of any Charge to 'shop', but there was none.
                What happened:
                  the test spawned 'till'
                  the test sent script to 'till'
                  'till' sent Charge[cents=1] to 'bank'
                  'till' sent Charge[cents=2] to 'bank'
                  'till' sent Charge[cents=2] to 'audit'""");
        failureOf(() -> charges.by("bank")).hasMessageContaining("of any Charge by 'bank', but there was none");
        failureOf(() -> charges.where(charge -> false)).hasMessageContaining("that meets the condition, but");
        failureOf(() -> charges.times(2)).hasMessageContaining("any Charge 2 times, but it happened 3 times.");
        failureOf(charges::value).hasMessageContaining("any Charge once, but it happened 3 times.");
    }

    @Test
    void theTypedFormsPassAndFailToo() {
        List<Supplier<Found<Charge>>> forms = List.of(
                () -> actor.shouldHaveSent(Match.type(Charge.class)),
                () -> actor.shouldHaveCalled(Charge.class),
                () -> actor.shouldHaveCalled(Match.type(Charge.class)),
                () -> actor.shouldHaveReplied(Charge.class),
                () -> actor.shouldHavePublished(Match.type(Charge.class)),
                () -> actor.shouldHavePublished(Charge.class));
        forms.forEach(form -> failureOf(form::get).hasMessageContaining("of any Charge, but there was none"));

        actor.call(get(ctx -> {
            bank(ctx).send(new Charge(1));
            bank(ctx).callAsync(new Charge(1));
            ctx.registerTopic("sales", TopicOptions.defaults()).publish(new Charge(1));
            return new Charge(1);
        }));

        forms.forEach(form -> assertThat(form.get().value()).isEqualTo(new Charge(1)));
    }

    @Test
    void aChildsRefIsCapturedAndItsEffectsCount() {
        actor.send(run(ctx -> ctx.spawn(Scripted::new, SpawnOptions.named("child"))));

        ActorRef child = actor.shouldHaveSpawned("child").by("till").value();
        child.send(run(ctx -> bank(ctx).send("from the child")));
        child.send(run(ActorContext::stop));

        actor.shouldHaveSent("from the child").by(child);
        assertThat(actor.shouldHaveStopped("child").value()).isEqualTo(ExitStatus.NORMAL);
        actor.shouldNotHaveStopped();
    }

    @Test
    void whatTheTestAndItsProbesSendDoesNotCount() {
        actor.send("mine");
        actor.probe().send(actor.ref(), "mine");

        actor.shouldNotHaveSent("mine");
    }

    @Test
    void whatCodeChainedOnAFutureSendsCounts() {
        actor.answer(Charge.class, "paid");
        actor.send(run(ctx -> bank(ctx).callAsync(new Charge(1)).thenAccept(bank(ctx)::send)));

        actor.shouldHaveSent("paid").to("bank");
    }

    @Test
    void soDoesWhatRunsWhenTheTestOrAnotherThreadCompletesAFuture() throws Exception {
        CompletableFuture<String> gateway = new CompletableFuture<>();
        ActorRef bank = actor.node().ref("bank");
        actor.send(run(ctx -> gateway.thenAccept(bank::send)));

        gateway.complete("chained");
        Thread.startVirtualThread(() -> bank.send("from a pool")).join();

        assertThat(actor.shouldHaveSent(String.class).to("bank").values()).containsExactly("chained", "from a pool");
    }

    @Test
    void aStopIsFoundUnderANameThatWasTakenLateAndSoIsThatOfAProbe() {
        actor.probe("bank");
        actor.send(run(ctx -> {
            ctx.node().kill(bank(ctx));
            ctx.spawn(Scripted::new).send(run(child -> {
                child.addresses().register("late");
                child.stop();
            }));
        }));

        actor.shouldHaveStopped("bank");
        actor.shouldHaveStopped("late");
    }

    @Test
    void aReplyOfNullIsFound() {
        actor.call(get(ctx -> null));

        actor.shouldHaveReplied(null).times(1);
    }

    @Test
    void aNegativeThatCouldNeverFailIsRefused() {
        Map<String, Runnable> negatives = Map.of(
                "book is not @OneWay", () -> actor.shouldNotHaveSent(Match.invoking(Ledger.class, "book")),
                "note is @OneWay", () -> actor.shouldNotHaveCalled(Invocation.of(Ledger.class, it -> it.note("x"))),
                "the value of a stop is never a Scripted", () -> actor.shouldNotHaveStopped(Match.type(Scripted.class)),
                "the target of a call has no class",
                        () -> actor.shouldNotHaveCalled(Match.any().to(Scripted.class)),
                "the target of a send has no class",
                        () -> actor.failSends(Match.any().to(Scripted.class), Delivery.MAILBOX_FULL));

        negatives.forEach((why, negative) ->
                assertThatIllegalArgumentException().isThrownBy(negative::run).withMessageContaining(why));
    }

    @Test
    void contractMethodsAreComparedWithTheirArguments() {
        actor.answer(Match.invoking(Ledger.class, "book"), 5L);
        actor.send(run(ctx -> {
            Ledger ledger = bank(ctx).as(Ledger.class);
            ledger.note("now " + ledger.book("rent", 12));
        }));

        actor.shouldHaveCalled(Invocation.of(Ledger.class, it -> it.book("rent", 12)))
                .to("bank");
        assertThat(actor.shouldHaveSent(Match.invoking(Ledger.class, "note"))
                        .value()
                        .arguments())
                .containsExactly("now 5");
        failureOf(() -> actor.shouldHaveCalled(Invocation.of(Ledger.class, it -> it.book("rent", 13))))
                .hasMessageContaining("a call of Ledger.book(\"rent\", 13L)")
                .hasMessageContaining("called 'bank' with Ledger.book(\"rent\", 12L) (canned reply: 5L)");
    }

    @Test
    void aFilterThatCouldNeverMatchIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> actor.shouldNotHaveCalled(Ledger.class))
                .withMessageContaining("is a contract");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Match.invoking(Ledger.class, "bok"))
                .withMessageContaining("[book, note]");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Invocation.of(Ledger.class, it -> {}))
                .withMessageContaining("one method");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Invocation.of(Runnable.class, Runnable::run))
                .withMessageContaining("not a contract");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> actor.shouldNotHaveLinked(42))
                .withMessageContaining("42 names no process");
    }

    @Test
    void theRecordIsReadInOrderAndCleared() {
        actor.clearEffects();
        actor.send(run(ctx -> {
            ctx.log().info("paying");
            ctx.sendAfter(Duration.ofSeconds(3), bank(ctx), new byte[] {1});
        }));
        actor.advanceTime(Duration.ofMinutes(1));

        assertThat(actor.effects()).extracting(Effect::kind).containsExactly("send", "log", "send");
        Effect last = actor.effects().getLast();
        assertThat(last.process()).contains(actor.ref());
        assertThat(last.target()).contains(actor.node().ref("bank"));
        assertThat(last.time()).isEqualTo("2030-01-01T00:00:03Z");
        actor.shouldHaveSent(new byte[] {1});
        failureOf(() -> actor.shouldHaveSent("x")).hasMessageEndingWith("-- 3s later --\n  'till' sent [1] to 'bank'");

        actor.clearEffects();
        failureOf(() -> actor.shouldHaveSent(Match.any())).hasMessageEndingWith("Nothing happened.");
    }

    @Test
    void aLongRecordOrValueIsCutShortAndAnUnprintableOneIsNamed() {
        Object unprintable = new Object() {
            @Override
            public String toString() {
                throw new UnsupportedOperationException();
            }
        };
        actor.clearEffects();
        IntStream.range(0, 60).forEach(actor::send);
        actor.send("$1 %t\n" + "x".repeat(10_000));
        actor.send(unprintable);

        failureOf(() -> actor.shouldHaveSent("x"))
                .hasMessageContaining("What happened last, after 12 more:")
                .hasMessageContaining("sent \"$1 %t\\nxxx")
                .hasMessageContaining("x... to 'till'")
                .hasMessageContaining("whose toString throws");
    }

    @Test
    void aRecordThatHasOverflowedRefusesToSayThatSomethingNeverHappened() {
        actor.send(run(ctx -> {
            ActorRef bank = bank(ctx);
            bank.send("first");
            IntStream.range(0, 1_000_000).forEach(n -> bank.send("more"));
        }));

        actor.shouldHaveSent("more");
        failureOf(() -> actor.shouldNotHaveSent("first")).hasMessageContaining("only the last 1000000 effects");
    }
}
