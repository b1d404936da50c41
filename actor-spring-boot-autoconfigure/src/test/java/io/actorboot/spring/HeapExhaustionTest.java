package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.Cancellable;
import io.actorboot.net.testing.SmallHeapJvm;
import io.actorboot.spi.NodeSpi;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.health.actuate.endpoint.HealthEndpoint;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Import;

/** An application with a heap of 256 MB, whose producers fill an unbounded mailbox until memory runs out. */
@Tag("long")
@Timeout(170)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HeapExhaustionTest {

    private SmallHeapJvm jvm;

    @BeforeAll
    void start() throws InterruptedException {
        jvm = SmallHeapJvm.start(App.class);
        jvm.awaitLine("READY");
    }

    @AfterAll
    void stop() {
        jvm.close();
        System.out.println(jvm.output());
    }

    @ParameterizedTest(name = "{0} producers of {1} bytes, {2} times, for a consumer that {3}")
    @CsvSource({"1, 200000, 1, waits", "1, 100, 1, waits", "10, 200000, 3, sleeps", "10, 1000, 2, allocates"})
    void theNodeWorksAgainWhenTheConsumerHasCaughtUp(int producers, int bytes, int times, String consumer)
            throws Exception {
        for (int time = 0; time < times * Integer.getInteger("repeats", 1); time++) {
            jvm.send("exhaust " + producers + " " + bytes + " " + consumer);
            assertThat(jvm.awaitLine("RESULT")).isEqualTo("works");
        }
        assertThat(jvm.output()).containsPattern("The mailbox of 'consumer' .* and the heap is \\d+% full");
    }

    @Test
    void aNodeThatIsBusyWithTwelveThousandTimersStaysHealthy() throws Exception {
        jvm.send("busy");
        assertThat(jvm.awaitLine("RESULT")).isEqualTo("[health UP, liveness UP] all the time");
    }

    @Test
    void aPauseOfTheJvmIsNoFailureButAStuckRuntimeIs() throws Exception {
        int before = jvm.output().length();
        signal("STOP");
        Thread.sleep(Duration.ofSeconds(11));
        signal("CONT");
        jvm.send("check");
        assertThat(jvm.awaitLine("RESULT")).isEqualTo("works");
        assertThat(jvm.output().substring(before)).doesNotContain("is broken");

        jvm.send("jam");
        assertThat(jvm.awaitLine("RESULT")).isEqualTo("health DOWN, liveness DOWN");
        jvm.send("check");
        assertThat(jvm.awaitLine("RESULT")).isEqualTo("works");
        assertThat(jvm.output()).contains("is broken, so restart the application: no timer has fired");
    }

    private void signal(String name) throws Exception {
        Process kill = new ProcessBuilder(
                        "sh", "-c", "kill -" + name + " " + jvm.process().pid())
                .start();
        assertThat(kill.waitFor()).isZero();
    }

    /** Runs one command for each line of its input. */
    @EnableAutoConfiguration(excludeName = "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration")
    @Import({Sink.class, Clock.class})
    static class App {

        static final AtomicLong TICKS = new AtomicLong();
        static final AtomicInteger PRODUCING = new AtomicInteger();
        static final AtomicLong ANSWERS = new AtomicLong();
        static final Set<String> STATUSES = ConcurrentHashMap.newKeySet();
        static volatile boolean consumerWaits;
        static volatile boolean consumerAllocates;
        static volatile Thread waiting;
        static volatile Object garbage;

        private static ActorNode node;
        private static HealthEndpoint health;

        public static void main(String[] args) throws Exception {
            ApplicationContext context = new SpringApplicationBuilder(App.class)
                    .web(WebApplicationType.NONE)
                    .properties(
                            "management.endpoint.health.probes.enabled=true",
                            "management.health.diskspace.enabled=false",
                            "logging.level.io.actorboot=info")
                    .run();
            node = context.getBean(ActorNode.class);
            health = context.getBean(HealthEndpoint.class);
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
            System.out.println("READY " + statuses());
            pause(1);
            Thread.ofPlatform().daemon().start(App::keepAskingForHealth);
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                String[] words = line.split(" ");

                String result = switch (words[0]) {
                    case "jam" -> jamTheTimerThread();
                    case "busy" -> beBusy();
                    case "exhaust" -> exhaust(Integer.parseInt(words[1]), Integer.parseInt(words[2]), words[3]);
                    default -> awaitRecovery();
                };
                System.out.println("RESULT " + result);
            }
            System.exit(0);
        }

        /** Runs the producers until each has had its error, and then lets the consumer catch up. */
        private static String exhaust(int producers, int bytes, String style) throws InterruptedException {
            ActorRef consumer = node.ref("consumer");
            consumerWaits = style.equals("waits");
            consumerAllocates = style.equals("allocates");
            PRODUCING.set(producers);
            List<Thread> threads = Stream.generate(() -> new Thread(() -> produce(consumer, bytes)))
                    .limit(producers)
                    .toList();
            synchronized (PRODUCING) {
                threads.forEach(Thread::start);
            }
            while (PRODUCING.get() > 0) {
                pause(20);
            }
            LockSupport.unpark(waiting);
            return awaitRecovery();
        }

        private static void produce(ActorRef consumer, int bytes) {
            try {
                synchronized (PRODUCING) {
                    consumer.send(new byte[bytes]);
                }
                while (true) {
                    consumer.send(new byte[bytes]);
                }
            } catch (OutOfMemoryError expected) {
                PRODUCING.decrementAndGet();
            }
        }

        private static String awaitRecovery() throws InterruptedException {
            long deadline = System.nanoTime() + 45_000_000_000L;
            while (true) {
                try {
                    return checkEverything();
                } catch (Exception | OutOfMemoryError | AssertionError notYet) {
                    if (System.nanoTime() - deadline > 0) {
                        return notYet + "; " + statuses();
                    }
                    pause(200);
                }
            }
        }

        private static String checkEverything() throws Exception {
            ActorRef clock = node.ref("clock");
            node.ref("consumer").call(true, String.class);
            long ticks = TICKS.get();
            await("a periodic timer", () -> TICKS.get() > ticks + 2);
            long answers = ANSWERS.get();
            await("the thread that asks for the health", () -> ANSWERS.get() > answers);

            Throwable timeOut = clock.withTimeout(Duration.ofMillis(50))
                    .callAsync(0L, Object.class)
                    .handle((reply, failure) -> failure)
                    .get(5, TimeUnit.SECONDS);
            assertThat(timeOut).isInstanceOf(CallTimeoutException.class);

            ActorRef before = clock.call("who", ActorRef.class);
            clock.callAsync("crash", Object.class)
                    .handle((reply, failure) -> failure)
                    .get(5, TimeUnit.SECONDS);
            assertThat(clock.call("who", ActorRef.class)).isNotEqualTo(before);
            assertThat(statuses()).isEqualTo("health UP, liveness UP");
            return "works";
        }

        private static String jamTheTimerThread() throws InterruptedException {
            CompletableFuture<Void> released = new CompletableFuture<>();
            NodeSpi.of(node).time().scheduleOnTimerThread(0, released::join);
            for (int polls = 0; polls < 300 && statuses().contains("UP"); polls++) {
                pause(100);
            }
            String stuck = statuses();
            released.complete(null);
            return stuck;
        }

        /** Unlike a sleep, this needs no memory. */
        private static void pause(long millis) {
            LockSupport.parkNanos(millis * 1_000_000);
        }

        private static void keepAskingForHealth() {
            while (true) {
                try {
                    STATUSES.add(statuses());
                    ANSWERS.incrementAndGet();
                } catch (OutOfMemoryError | IllegalStateException noMemory) {
                    garbage = null;
                }
                pause(100);
            }
        }

        /** Keeps every runner and every timer worker computing, for longer than a stuck runtime takes to be noticed. */
        private static String beBusy() {
            Runnable computation = () -> {
                long end = System.nanoTime() + 10_000_000;
                while (System.nanoTime() - end < 0) {
                    Thread.onSpinWait();
                }
            };
            Cancellable listener = node.onDeadLetter(letter -> {
                if (letter.message() instanceof Character) {
                    computation.run();
                }
            });
            Actor busy = new Actor() {
                @Override
                public void onStart(ActorContext ctx) {
                    IntStream.range(0, 10)
                            .forEach(n ->
                                    ctx.sendAfter(Duration.ofSeconds(1), n < 5 ? ctx.self() : node.ref("nobody"), 'x'));
                }

                @Override
                public void onMessage(ActorContext ctx, Object message) {
                    computation.run();
                }
            };
            List<ActorRef> owners =
                    Stream.generate(() -> node.spawn(() -> busy)).limit(1_200).toList();
            STATUSES.clear();
            long before = ANSWERS.get();
            pause(13_000);
            String result = STATUSES + (ANSWERS.get() - before > 10 ? " all the time" : " seldom");
            listener.cancel();
            owners.forEach(node::kill);
            return result;
        }

        private static String statuses() {
            return "health " + health.healthForPath("actors").getStatus() + ", liveness "
                    + health.healthForPath("liveness").getStatus();
        }

        private static void await(String what, BooleanSupplier condition) throws InterruptedException {
            for (int polls = 0; polls < 250 && !condition.getAsBoolean(); polls++) {
                pause(20);
            }
            assertThat(condition.getAsBoolean()).as(what).isTrue();
        }
    }

    /** Falls behind for as long as any producer runs. */
    @ActorComponent("consumer")
    static class Sink {

        @OnMessage
        void consume(byte[] message) throws InterruptedException {
            while (App.PRODUCING.get() > 0) {
                if (App.consumerWaits) {
                    App.waiting = Thread.currentThread();
                    if (App.PRODUCING.get() > 0) {
                        LockSupport.park();
                    }
                } else {
                    App.garbage = App.consumerAllocates ? new byte[10_000] : null;
                    Thread.sleep(1);
                }
            }
        }

        @OnCall
        String caughtUp(Boolean question) {
            return "yes";
        }
    }

    /** Keeps the timers and the scheduler at work while memory runs out. */
    @ActorComponent("clock")
    static class Clock {

        @OnStart
        void start(ActorContext ctx) {
            ctx.sendEvery(Duration.ofMillis(5), ctx.self(), 1);
        }

        @OnMessage
        void tick(Integer tick) {
            App.TICKS.incrementAndGet();
        }

        @OnCall
        Object neverAnswer(Long request, ActorContext ctx) {
            return new CompletableFuture<>();
        }

        @OnCall
        ActorRef answer(String request, ActorContext ctx) {
            if (request.equals("crash")) {
                throw new IllegalStateException("planned crash");
            }
            return ctx.self();
        }
    }
}
