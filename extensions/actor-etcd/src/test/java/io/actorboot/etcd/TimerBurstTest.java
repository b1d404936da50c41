package io.actorboot.etcd;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.SmallHeapJvm;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Codec;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.supervision.KeyedSpec;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Many timers fall due together, and each passes code of the application that takes 10 ms. */
@Tag("long")
@Timeout(120)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class TimerBurstTest {

    /** Far below the 12 s that the smallest burst takes, and far above what a busy machine adds. */
    private static final long LATE_MILLIS = 2_000;

    private EtcdServer etcd;
    private SmallHeapJvm jvm;

    @BeforeAll
    void start(@TempDir Path folder) {
        etcd = EtcdServer.start(folder);
        jvm = SmallHeapJvm.start(Node.class, etcd.url());
    }

    @AfterAll
    void stop() {
        Optional.ofNullable(jvm).ifPresent(SmallHeapJvm::close);
        Optional.ofNullable(etcd).ifPresent(EtcdServer::close);
    }

    @ParameterizedTest(name = "{0} that {1}, {2} processes with {3} timers each")
    @CsvSource({
        "codec, sleeps, 1, 1200",
        "listener, sleeps, 1, 1200",
        "listener, computes, 1200, 1",
        "codec, computes, 1200, 10",
        "listener, sleeps, 12000, 1",
        "handler, computes, 1200, 10",
        "future, computes, 1200, 1",
        "peer, sleeps, 1, 12000"
    })
    void theLeaseAndTheTimeOutsAreNotDelayed(String code, String how, int processes, int timers) throws Exception {
        jvm.send(String.join(" ", code, how, "" + processes, "" + timers));
        String[] result = jvm.awaitLine("RESULT").split(" ");
        System.out.println(code + " " + how + " " + processes + "x" + timers + ": " + Arrays.toString(result));

        assertThat(Integer.parseInt(result[0])).as("slow runs").isGreaterThan(50);
        assertThat(Long.parseLong(result[1])).as("delay of a time-out").isLessThan(LATE_MILLIS);
        assertThat(Long.parseLong(result[2]))
                .as("delay of another process's timer")
                .isLessThan(LATE_MILLIS);
        assertThat(result[3]).as("an unrelated key was killed").isEqualTo("false");
        assertThat(jvm.output()).doesNotContain("has lost its lease", "heartbeats");
    }

    /** Runs two nodes, and one burst for each line of its input. */
    static final class Node {

        private static final Duration LEASE = Duration.ofSeconds(3);
        private static final Duration TIME_OUT = Duration.ofMillis(100);

        private final AtomicInteger slowRuns = new AtomicInteger();
        private final AtomicInteger keysStopped = new AtomicInteger();
        private final Semaphore ticks = new Semaphore(0);
        private final ActorNode node;
        private final ActorNode peer;
        private final ActorRef silent;
        private final ActorRef bystander;
        private volatile String slowCode = "";
        private volatile boolean computes;

        Node(String etcd) {
            node = join("a@localhost", etcd);
            peer = join("b@localhost", etcd);
            peer.spawn(() -> new Sink(), SpawnOptions.named("sink"));
            peer.spawn(() -> new Runs(), SpawnOptions.named("echo"));
            peer.onDeadLetter(letter -> slowly("peer"));
            node.onDeadLetter(letter -> slowly(letter.message() instanceof Slow ? "listener" : "none"));
            node.spawn(KeyedSpec.of(() -> new Key()), SpawnOptions.named("keys"));
            silent = node.spawn(() -> new Silent());
            bystander = node.spawn(() -> new Runs());
            node.ref("echo", peer.name()).call("connected?", String.class);
        }

        public static void main(String[] args) throws Exception {
            Node main = new Node(args[0]);
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                String[] words = line.split(" ");
                main.computes = words[1].equals("computes");
                System.out.println(
                        "RESULT " + main.burst(words[0], Integer.parseInt(words[2]), Integer.parseInt(words[3])));
            }
            System.exit(0);
        }

        private ActorNode join(String name, String etcd) {
            ActorNode member = ActorNode.builder(name)
                    .network(NetworkSpec.enabled("a cookie for tests")
                            .withAcceptor(Acceptor.onPort(0))
                            .withHeartbeat(Duration.ofMillis(700), 3))
                    .cluster(
                            ClusterSpec.defaults().withCoordinator(Etcd.at(etcd).withLeaseTtl(LEASE)))
                    .callTimeout(Duration.ofSeconds(60))
                    .start();
            member.network().register(Slow.class, new SlowCodec());
            return member;
        }

        private String burst(String code, int processes, int timers) throws Exception {
            node.ref("keys").forKey("unrelated").call("started?", String.class);
            List<ActorRef> owners = Stream.generate(() -> node.spawn(() -> new Runs()))
                    .limit(processes)
                    .toList();
            slowRuns.set(0);
            keysStopped.set(0);
            slowCode = code;
            long due = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(500);
            CountDownLatch set = new CountDownLatch(processes);
            owners.forEach(owner -> owner.send((Consumer<ActorContext>) ctx -> {
                IntStream.range(0, timers).forEach(n -> setTimer(ctx, code, due));
                set.countDown();
            }));
            // A time-out that is in the very midst of a burst of time-outs would be part of that burst.
            set.await();
            TimeUnit.NANOSECONDS.sleep(due - TIME_OUT.toNanos() / 2 - System.nanoTime());

            long end = due + LEASE.toNanos() * 6 / 5;
            CompletableFuture<Long> timerDelay = code.equals("handler") || code.equals("future")
                    ? CompletableFuture.completedFuture(0L) // the runners are busy, so every message waits its turn
                    : CompletableFuture.supplyAsync(
                            () -> worstDelay(end, this::awaitTimer), task -> new Thread(task).start());
            long timeOutDelay = worstDelay(end, this::awaitTimeOut);
            String result = slowRuns + " " + timeOutDelay + " " + timerDelay.get();

            slowCode = "";
            owners.forEach(node::kill);
            owners.forEach(owner -> node.whenExited(owner).join());
            node.ref("keys").forKey("unrelated").call("still there?", String.class);
            return result + " " + (keysStopped.get() > 0);
        }

        private void setTimer(ActorContext ctx, String code, long due) {
            Duration delay = Duration.ofNanos(Math.max(1, due - System.nanoTime()));
            switch (code) {
                case "codec" -> ctx.sendAfter(delay, node.ref("sink", peer.name()), new Slow());
                case "peer" -> ctx.sendAfter(delay, node.ref("nobody", peer.name()), new Slow());
                case "listener" -> ctx.sendAfter(delay, node.ref("nobody"), new Slow());
                case "handler" -> ctx.sendAfter(delay, ctx.self(), (Consumer<ActorContext>) own -> slowly("handler"));
                default ->
                    silent.withTimeout(delay)
                            .callAsync("never", String.class)
                            .whenComplete((none, late) -> slowly("future"));
            }
        }

        private static long worstDelay(long end, Runnable waitOfATimeOut) {
            long worst = 0;
            for (long start = System.nanoTime(); start - end < 0; start = System.nanoTime()) {
                waitOfATimeOut.run();
                worst = Math.max(worst, System.nanoTime() - start - TIME_OUT.toNanos());
            }
            return TimeUnit.NANOSECONDS.toMillis(worst);
        }

        private void awaitTimeOut() {

            Semaphore done = new Semaphore(0);
            silent.withTimeout(TIME_OUT).callAsync("never", String.class).whenComplete((none, late) -> done.release());
            done.acquireUninterruptibly();
        }

        private void awaitTimer() {
            bystander.send((Consumer<ActorContext>)
                    ctx -> ctx.sendAfter(TIME_OUT, ctx.self(), (Consumer<ActorContext>) own -> ticks.release()));
            ticks.acquireUninterruptibly();
        }

        private void slowly(String code) {
            if (code.equals(slowCode)) {
                slowRuns.incrementAndGet();
                long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(10);
                while (System.nanoTime() - end < 0) {
                    if (!computes) {
                        LockSupport.parkNanos(end - System.nanoTime());
                    }
                }
            }
        }

        record Slow() {}

        private final class SlowCodec implements Codec<Slow> {
            @Override
            public byte[] encode(Slow value) {
                slowly("codec");
                return new byte[1];
            }

            @Override
            public Slow decode(byte[] bytes) {
                return new Slow();
            }
        }

        private static class Runs implements Actor {
            @Override
            @SuppressWarnings("unchecked")
            public void onMessage(ActorContext ctx, Object code) {
                ((Consumer<ActorContext>) code).accept(ctx);
            }

            @Override
            public Object onCall(ActorContext ctx, Object request) {
                return request;
            }
        }

        private final class Key extends Runs {
            @Override
            public void onStop(ActorContext ctx, ExitStatus status) {
                keysStopped.incrementAndGet();
            }
        }

        private static final class Sink implements Actor {
            @Override
            public void onMessage(ActorContext ctx, Object message) {}
        }

        private static final class Silent implements Actor {
            @Override
            public Object onCall(ActorContext ctx, Object request) {
                ctx.deferReply();
                return null;
            }
        }
    }
}
