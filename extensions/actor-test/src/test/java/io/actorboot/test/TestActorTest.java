package io.actorboot.test;

import static io.actorboot.test.Scripted.crash;
import static io.actorboot.test.Scripted.get;
import static io.actorboot.test.Scripted.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorFactory;
import io.actorboot.CallRejectedException;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.cron.CronTick;
import io.actorboot.log.LogLevel;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.Scripted.Charge;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class TestActorTest {
    private final Scripted state = new Scripted();

    @AutoClose
    private final TestActor actor = TestActor.of(() -> state);

    @Test
    void aMessageIsHandledWhenSendReturnsWithAllThatItSetsOff() {
        actor.start();

        actor.send(run(ctx -> ctx.self().send("echo")));

        assertThat(state.got).containsExactly("echo");
        assertThat(actor.inspect()).containsEntry("got", "[echo]");
    }

    @Test
    void setupTakesNameArgumentsEnvironmentLogLevelParentAndSender() {
        TestProbe parent = actor.probe();
        TestProbe sender = actor.probe();
        actor.setParent(parent);
        actor.setSender(sender);
        actor.start(
                SpawnOptions.named("till").withArgs(7).withEnv("region", "eu").withLogLevel(LogLevel.DEBUG));

        Object seen = actor.call(get(ctx -> {
            ctx.log().debug("looking");
            ctx.log().trace("closely");
            return List.of(ctx.args(), ctx.env().list(), ctx.parent().orElseThrow(), ctx.sender());
        }));
        actor.send(run(ctx -> ctx.sender().send("back")));

        assertThat(seen).isEqualTo(List.of(List.of(7), Map.of("region", "eu"), parent.ref(), sender.ref()));
        actor.shouldHaveLogged(LogLevel.DEBUG, "looking").by("till");
        actor.shouldNotHaveLogged(LogLevel.TRACE, "");
        sender.expect("back");
        assertThatThrownBy(() -> actor.call(run(ctx -> {
                    throw new CallRejectedException("no");
                })))
                .isInstanceOf(CallRejectedException.class);
    }

    @Test
    void aNameThatNobodyHasTakesMessagesButNoCalls() {
        actor.start();

        assertThat(actor.call(get(ctx -> ctx.node().ref("bank").forKey("7").send("hi"))))
                .isEqualTo(Delivery.ACCEPTED);
        actor.send(run(ctx -> ctx.monitor(ctx.node().ref("watched"))));

        actor.shouldHaveSent("hi").to("bank").to(actor.node().ref("bank").forKey("7"));
        actor.shouldNotHaveDeadLetter(Match.any());
        for (String name : List.of("bank", "watched")) {
            assertThat((Throwable) actor.call(
                                    get(ctx -> List.of(catchThrowable(
                                            () -> ctx.node().ref(name).call(new Charge(1))))),
                                    List.class)
                            .getFirst())
                    .isInstanceOf(NoSuchActorException.class)
                    .hasMessageContaining("nobody answers it in this test");
        }
        assertThat(actor.clock().instant()).isEqualTo("2030-01-01T00:00:00Z");
    }

    @Test
    void eventsNoticesExitsAndTicksAreFedIn() {
        actor.start();
        actor.send(run(ctx -> {
            ctx.trapExits(true);
            ctx.monitor(ctx.node().topic("prices"));
            ctx.monitor(ctx.node().ref("bank"));
            ctx.link(ctx.node().ref("shop"));
        }));
        ExitStatus gone = ExitStatus.failure("gone");
        TestProbe sender = actor.probe();

        actor.publish("prices", 12);
        actor.probe("bank").stop(gone);
        actor.probe("shop").stop(gone);
        actor.sendTick("sweep");
        actor.setSender(sender);
        actor.sendExit(gone);

        assertThat(state.got)
                .containsExactly(
                        12,
                        new Down(actor.node().ref("bank"), gone),
                        new Exit(actor.node().ref("shop"), gone),
                        new CronTick("sweep", ZonedDateTime.parse("2030-01-01T00:00Z")),
                        new Exit(sender.ref(), gone));
    }

    @Test
    void sendingToAnActorThatHasEndedFailsTheTest() {
        actor.start();
        actor.sendExit(ExitStatus.failure("enough"));

        assertThatThrownBy(() -> actor.send("late"))
                .hasMessageStartingWith("The actor did not take \"late\": NO_SUCH_ACTOR.")
                .hasMessageContaining("stopped with FAILED (enough)");
    }

    @Test
    void aCrashThatIsNotAssertedFailsTheClosingEvenAfterAClearing() {
        actor.start();
        actor.send(crash());
        actor.shouldHaveStopped();
        actor.clearEffects();

        assertThatThrownBy(actor::close)
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("assert it with shouldHaveCrashed")
                .hasRootCauseMessage("boom");
        assertThat(actor.node().stats().processes()).isZero();
    }

    @Test
    void assertingOneCrashDoesNotExcuseAnother() {
        actor.start();
        for (String name : List.of("one", "two")) {
            actor.send(run(
                    ctx -> ctx.spawn(Scripted::new, SpawnOptions.named(name)).send(crash())));
        }
        actor.shouldHaveCrashed(IllegalStateException.class).by("one");

        assertThatThrownBy(actor::close).hasMessageStartingWith("'two' crashed");
    }

    @Test
    void aFactoryThatThrowsInAKeysStartOrACronJobIsACrash() {
        ActorFactory broken = () -> {
            throw new ArithmeticException();
        };
        actor.node()
                .spawn(KeyedSpec.of(() -> Scripted.starting(ctx -> ctx.spawn(broken))))
                .forKey("k")
                .callAsync("hi", String.class);
        actor.shouldHaveCrashed(ArithmeticException.class).times(1);

        actor.node().cron().add(CronJob.spawning("job", "0 0 * * *", broken, SpawnOptions.defaults()));
        actor.node().cron().runNow("job");
        actor.shouldHaveCrashed(ArithmeticException.class).times(2);
    }

    @Test
    void aFailedStartIsThrown() {
        assertThatThrownBy(() -> TestActor.spawn(
                        () -> Scripted.starting(ctx -> crash().code().run(ctx))))
                .isInstanceOf(SpawnException.class)
                .hasRootCauseMessage("boom");
    }

    @Test
    void stepsOutOfOrderSayWhatToDo() {
        assertThatIllegalStateException().isThrownBy(() -> actor.send("early")).withMessageContaining("Call start()");
        actor.start(SpawnOptions.named("till"));
        assertThatIllegalStateException().isThrownBy(actor::start).withMessageContaining("has started already");
        assertThatThrownBy(() -> actor.probe("till")).hasMessageContaining("is a real actor here");
    }

    @Test
    void aHandlerThatBlocksOnSomethingRealFailsTheTestWithItsStack() {
        CountDownLatch never = new CountDownLatch(1);
        actor.start();
        actor.setPatience(Duration.ofMillis(100));

        Throwable failure = catchThrowable(() -> actor.send(run(ctx -> never.await())));
        actor.setPatience(Duration.ofSeconds(30));
        never.countDown();

        assertThat(failure).hasMessageContaining("has not returned for 100 ms of real time");
    }

    @Test
    void anActorThatNeverComesToRestFailsTheTest() {
        AtomicBoolean spinning = new AtomicBoolean(true);
        actor.start();

        assertThatThrownBy(() -> actor.send(run(ctx -> spin(ctx.executor(), spinning))))
                .hasMessageContaining("1000000 steps without coming to rest");
        spinning.set(false);
    }

    private static void spin(Executor executor, AtomicBoolean spinning) {
        if (spinning.get()) {
            executor.execute(() -> spin(executor, spinning));
        }
    }

    @Test
    void closingEndsAHandlerThatWaitsAndLeavesNothing() {
        actor.start();
        actor.neverAnswer(Charge.class);
        actor.send(run(ctx -> ctx.node().ref("bank").call(new Charge(1))));

        actor.close();

        assertThat(actor.node().stats().processes()).isZero();
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().endsWith("test@localhost"));
    }
}
