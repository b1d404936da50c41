package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.slf4j.LoggerFactory;

/** The application's code cannot hold up the node's timers, and its errors cannot end the node's threads. */
@Timeout(60)
class RuntimeThreadsTest extends TestNode {

    private static final Duration SOON = Duration.ofMillis(1);

    private final List<Runnable> cleanUps = new ArrayList<>();

    @AfterEach
    void removeAppenders() {
        cleanUps.forEach(Runnable::run);
    }

    /** Runs the code in an appender, for each line of this test's node that contains the text. */
    private void onLogLine(String text, Runnable code) {
        Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
        UnsynchronizedAppenderBase<ILoggingEvent> appender = new UnsynchronizedAppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                if (event.getFormattedMessage().contains(text)) {
                    code.run();
                }
            }
        };
        appender.start();
        root.addAppender(appender);
        cleanUps.add(() -> root.detachAppender(appender));
    }

    private Gate holdListenerAt(Object message) {
        Gate gate = gate();
        node.onDeadLetter(letter -> {
            if (message.equals(letter.message())) {
                gate.passIgnoringInterrupts();
            }
        });
        return gate;
    }

    private CompletableFuture<Object> unansweredCall() {
        Puppet.Question<Object> deferring = ActorContext::deferReply;
        return puppet().ref.withTimeout(Duration.ofMillis(20)).callAsync(deferring);
    }

    private void assertThatTimersFire() {
        assertThat(failureOf(unansweredCall())).isInstanceOf(CallTimeoutException.class);
        Puppet other = puppet();
        other.run(ctx -> {
            ctx.sendAfter(SOON, node.ref("nobody"), "lost tick");
            ctx.sendAfter(SOON, ctx.self(), "tick");
        });
        assertThat(other.next()).isEqualTo("tick");
    }

    private static void runOutOfMemory() {
        throw new OutOfMemoryError("planned");
    }

    @Test
    void aListenerBehindOneProcessesTimerHoldsUpNoOtherTimer() {
        Gate listener = holdListenerAt("slow");
        puppet().run(ctx -> ctx.sendAfter(SOON, node.ref("nobody"), "slow"));
        listener.awaitArrival();

        assertThatTimersFire();
    }

    @Test
    void aListenerBehindAFullMailboxHoldsUpNoOtherTimer() {
        Puppet full = puppet(SpawnOptions.defaults().withMailboxCapacity(1));
        block(full.ref);
        full.ref.send("filler");
        Gate listener = holdListenerAt("slow");
        puppet().run(ctx -> ctx.sendAfter(SOON, full.ref, "slow"));
        listener.awaitArrival();

        assertThatTimersFire();
    }

    @Test
    void theTimersOfOneProcessKeepTheirOrderAndCanBeCancelledBehindASlowOne() {
        Gate listener = holdListenerAt("slow");
        Puppet receiver = puppet();
        List<Cancellable> timers = puppet().ask(ctx -> {
            ctx.sendAfter(SOON, node.ref("nobody"), "slow");
            return IntStream.range(0, 100)
                    .mapToObj(n -> ctx.sendAfter(SOON, receiver.ref, n))
                    .toList();
        });
        listener.awaitArrival();
        assertThatTimersFire();
        assertThat(receiver.seen()).isEmpty();

        assertThat(timers.getFirst().cancel()).isTrue();
        listener.open();

        assertThat(Stream.generate(receiver::next).limit(99))
                .isEqualTo(IntStream.range(1, 100).boxed().toList());
        assertThat(timers.getLast().cancel()).isFalse();
    }

    @Test
    void timersKeepTheirOrderWhetherOrNotTheyPassAListener() {
        Puppet receiver = puppet();
        node.onDeadLetter(letter -> receiver.ref.send(letter.message()));
        puppet().run(ctx -> IntStream.range(0, 5_000)
                .forEach(n -> ctx.sendAfter(SOON, n % 50 == 0 ? node.ref("nobody") : receiver.ref, n)));

        assertThat(Stream.generate(receiver::next).limit(5_000))
                .isEqualTo(IntStream.range(0, 5_000).boxed().toList());
    }

    @Test
    void anAppenderBehindAStallReportHoldsUpNoTimer() {
        start(builder -> builder.stallThreshold(Duration.ofMillis(20)));
        Gate appender = gate();
        onLogLine("has stalled", appender::passIgnoringInterrupts);
        block(puppet().ref);
        appender.awaitArrival();

        assertThatTimersFire();
    }

    @Test
    void anAppenderBehindAStartTimeOutHoldsUpNoOtherTimer() {
        Gate appender = gate();
        onLogLine("failed to start", appender::passIgnoringInterrupts);
        Gate start = gate();
        KeyedSpec keys = KeyedSpec.of(() -> Puppet.startingWith(ctx -> start.pass()))
                .withOptions(SpawnOptions.defaults().withStartTimeout(Duration.ofMillis(20)));
        node.spawn(keys).forKey("slow").send("start");
        appender.awaitArrival();

        assertThatTimersFire();
    }

    @Test
    void aTimeOutDoesNotWaitForTheProcessesThatAreAheadOfItInTheRunQueue() {
        Puppet silent = puppet();
        AtomicBoolean timedOut = new AtomicBoolean();
        AtomicInteger computed = new AtomicInteger();
        int count = 600 * Runtime.getRuntime().availableProcessors();
        List<Puppet> busy = Stream.generate(this::puppet).limit(count).toList();
        block(silent.ref);
        busy.forEach(puppet -> puppet.ref.send((Puppet.Action) ctx -> {
            long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(10);
            while (!timedOut.get() && System.nanoTime() - end < 0) {
                Thread.onSpinWait();
            }
            computed.incrementAndGet();
        }));

        int computedFirst = within(silent.ref
                .withTimeout(Duration.ofMillis(20))
                .callAsync("never", Object.class)
                .handle((reply, failure) -> computed.get()));
        timedOut.set(true);

        assertThat(computedFirst).isLessThan(count / 2);
    }

    @Test
    void timersGoOnWhenAListenerAndTheLogOfItsFailureRunOutOfMemory() {
        AtomicInteger failures = new AtomicInteger();
        node.onDeadLetter(letter -> {
            if (letter.message().equals("periodic")) {
                failures.incrementAndGet();
                runOutOfMemory();
            }
        });
        onLogLine("failed", RuntimeThreadsTest::runOutOfMemory);
        Puppet owner = puppet();
        owner.run(ctx -> ctx.sendEvery(SOON, node.ref("nobody"), "periodic"));

        eventually(() -> assertThat(failures).hasValueGreaterThan(3));
        node.kill(owner.ref);
        assertThatTimersFire();
    }

    @Test
    void stallsAreStillFoundAfterAReportHasRunOutOfMemory() {
        start(builder -> builder.stallThreshold(Duration.ofMillis(20)));
        onLogLine("has stalled", RuntimeThreadsTest::runOutOfMemory);
        for (int n = 0; n < 2; n++) {
            Puppet stalling = puppet(SpawnOptions.defaults().withKillOnStall(true));
            block(stalling.ref);
            assertThat(exitOf(stalling.ref).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        }
    }

    @Test
    void aProcessIsRestartedWithItsMessagesThoughNothingAboutItsCrashCanBeDescribed() {
        Puppet child = new Puppet();
        node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("child", () -> child)));
        child.ref = node.ref("child");
        Gate held = block(child.ref);
        child.ref.send((Puppet.Action) ctx -> {
            throw new IllegalStateException() {
                @Override
                public String getMessage() {
                    throw new OutOfMemoryError("planned") {
                        @Override
                        public String getMessage() {
                            throw new OutOfMemoryError("planned again");
                        }
                    };
                }
            };
        });
        child.ref.send("behind the crash");
        held.open();

        assertThat(child.next()).isEqualTo("behind the crash");
        assertThat(child.stops)
                .singleElement()
                .satisfies(status -> assertThat(status.cause()).isInstanceOf(OutOfMemoryError.class));
    }

    @Test
    void aProcessIsReleasedThoughEachStepOfItsEndRunsOutOfMemory() {
        onLogLine("failed in", RuntimeThreadsTest::runOutOfMemory);
        AtomicInteger deadLetterLines = new AtomicInteger();
        onLogLine("Dead letter", () -> {
            if (deadLetterLines.incrementAndGet() < 3) {
                runOutOfMemory();
            }
        });
        ActorRef process = node.spawn(() -> Puppet.stoppingWith(ctx -> runOutOfMemory()), SpawnOptions.named("ending"));
        Gate held = block(process);
        process.send((Puppet.Action) ActorContext::stop);
        CompletableFuture<Object> left = process.callAsync("left", Object.class);
        held.open();

        assertThat(exitOf(process).isNormal()).isTrue();
        assertThat(failureOf(left)).isInstanceOf(NoSuchActorException.class);
        assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly("left");
        assertThat(puppet(SpawnOptions.named("ending")).seen()).isEmpty();
    }

    @Test
    void manyStallsAreSummarized() {
        start(builder -> builder.stallThreshold(Duration.ofMillis(20)));
        Stream.generate(this::puppet).limit(200).toList().forEach(puppet -> block(puppet.ref));

        eventually(() -> assertThat(logged("200 are stalled in all")).hasSize(1));
        assertThat(logged("has stalled")).hasSizeBetween(10, 20);
    }
}
