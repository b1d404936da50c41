package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.Request;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Racing senders against idle stops, displacement, crashes, kills and restarts of the keyed actor itself. */
class KeyedStressTest extends TestNode {

    private static final int SENDERS = 4;
    private static final int KEYS = 8;
    private static final int EACH = 15_000;

    private final AtomicIntegerArray alive = new AtomicIntegerArray(KEYS);

    /** Plain, so that only the runtime orders one process's writes before the next one's reads. */
    private final int[][] lastSeen = new int[KEYS][SENDERS];

    private final Queue<String> violations = new ConcurrentLinkedQueue<>();
    private final AtomicInteger handled = new AtomicInteger();
    private final Map<String, LongAdder> ends = new ConcurrentHashMap<>();

    private record Numbered(int sender, int number, Fate fate) implements Request<Integer> {}

    private enum Fate {
        HANDLE,
        CRASH,
        STOP,
        KILL
    }

    private final class Checker implements Actor {

        private int key;

        @Override
        public void onStart(ActorContext ctx) {
            key = Integer.parseInt(ctx.key());
            if (alive.incrementAndGet(key) != 1) {
                violations.add("two processes for key " + key);
            }
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            onMessage(ctx, request);
            return ((Numbered) request).number();
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            Numbered numbered = (Numbered) message;
            if (numbered.number() != ++lastSeen[key][numbered.sender()]) {
                violations.add("key " + key + " got " + numbered + " in place of " + lastSeen[key][numbered.sender()]);
            }
            handled.incrementAndGet();
            switch (numbered.fate()) {
                case HANDLE -> {}
                case CRASH -> throw new IllegalStateException("planned");
                case STOP -> ctx.stop();
                case KILL -> node.kill(ctx.self());
            }
        }

        @Override
        public void onStop(ActorContext ctx, ExitStatus status) {
            ends.computeIfAbsent(
                            status.isNormal() ? status.reason() : status.kind().name(), reason -> new LongAdder())
                    .increment();
            alive.decrementAndGet(key);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, false, idle", "3, false, least recently used", "0, true, shutdown"})
    void aKeyNeverHasTwoProcessesAndNoMessageIsLostOrReordered(int maxActive, boolean restartAll, String expectedEnd) {
        start(builder -> builder.callTimeout(Duration.ofMinutes(1)));
        KeyedSpec spec = KeyedSpec.of(Checker::new)
                .withIdleTimeout(Duration.ofMillis(maxActive == 0 ? 1 : 60_000))
                .withMaxActive(maxActive);
        node.spawn(SupervisorSpec.oneForOne()
                .withIntensity(1_000_000, Duration.ofSeconds(1))
                .withRestart(Restart.PERMANENT)
                .withChild(ChildSpec.of("keyed", spec)));

        List<CompletableFuture<Integer>> senders = IntStream.range(0, SENDERS)
                .mapToObj(sender -> inBackground(() -> send(sender)))
                .toList();
        while (restartAll && !senders.stream().allMatch(CompletableFuture::isDone)) {
            NodeInspector.of(node)
                    .process(node.ref("keyed").address())
                    .ifPresent(process -> node.exit(process.ref(), ExitStatus.SHUTDOWN));
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }

        senders.forEach(TestNode::within);
        eventually(() -> assertThat(handled).hasValue(SENDERS * EACH));
        assertThat(violations).isEmpty();
        assertThat(deadLetters).extracting(DeadLetter::reason).containsOnly(DeadLetter.Reason.CRASHED);
        assertThat(ends).containsKeys(expectedEnd, "normal", "FAILED", "KILLED");
        assertThat(ends.get(expectedEnd).sum()).isGreaterThan(20);
    }

    private int send(int sender) {
        Random random = new Random(sender);
        int[] numbers = new int[KEYS];
        for (int i = 1; i <= EACH; i++) {
            int key = random.nextInt(KEYS);
            int dice = random.nextInt(400);
            Fate fate = dice < Fate.values().length ? Fate.values()[dice] : Fate.HANDLE;
            Numbered message = new Numbered(sender, ++numbers[key], fate);
            ActorRef target = node.ref("keyed").forKey(String.valueOf(key));
            if (dice >= 390) {
                assertThat(target.call(message)).isEqualTo(message.number());
            } else {
                target.send(message).orThrow();
            }
            if (i % 50 == 0) {
                // About the idle time, so that the next message races with the stop.
                LockSupport.parkNanos(random.nextLong(500_000, 5_000_000));
            }
        }
        return sender;
    }
}
