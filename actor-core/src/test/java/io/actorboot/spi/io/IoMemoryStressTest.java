package io.actorboot.spi.io;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.testing.ManualTime;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.slf4j.helpers.NOPLogger;

/** Real threads share one budget. The clock stands still, so no sweep can hide a wake-up that was lost. */
class IoMemoryStressTest {

    private static final int LIMIT = 2 << 20;
    private static final int LARGEST_MESSAGE = 1 << 20;
    private static final int READ = 32 << 10;
    private static final int THREADS = 8;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final IoMemory memory = new IoMemory(LIMIT, new ManualTime(), threads, NOPLogger.NOP_LOGGER);

    private void onEachThread(Work work) throws Exception {
        List<Future<?>> running = new ArrayList<>();
        for (int seed = 0; seed < THREADS; seed++) {
            Random random = new Random(seed);
            running.add(threads.submit(() -> {
                work.run(random);
                return true;
            }));
        }
        try {
            for (Future<?> thread : running) {
                thread.get(60, TimeUnit.SECONDS);
            }
        } finally {
            threads.shutdown();
        }
        assertThat(threads.awaitTermination(60, TimeUnit.SECONDS)).isTrue();
        assertThat(List.of(memory.used(), memory.overhead(), memory.shared.bytes(), memory.shared.savedBytes()))
                .containsOnly(0L);
        assertThat(memory.accounts).isEmpty();
    }

    @Test
    void noReaderWaitsForEverAndTheCountReturnsToZero() throws Exception {
        AtomicLong peak = new AtomicLong();
        AtomicInteger pauses = new AtomicInteger();

        onEachThread(random -> {
            IoAccount account = memory.open("/" + random.nextInt(2), () -> {});
            Semaphore room = new Semaphore(0);
            Semaphore window = new Semaphore(2);
            for (int message = 0; message < 1_000; message++) {
                int size = 1 + random.nextInt(LARGEST_MESSAGE);
                window.acquire();
                for (int partial = 0; partial < size; partial += READ) {
                    while (!account.mayRead(room::release)) {
                        pauses.incrementAndGet();
                        assertThat(room.tryAcquire(20, TimeUnit.SECONDS)).isTrue();
                    }
                    account.setPartial(Math.min(size, partial + READ));
                    peak.accumulateAndGet(memory.used(), Math::max);
                }
                account.completePartial(size);
                threads.execute(() -> {
                    account.removeUnhandled(size);
                    window.release();
                });
            }
            window.acquire(2);
            account.close();
        });

        assertThat(pauses).hasPositiveValue();
        assertThat(peak).hasValueLessThan(LIMIT + 2L * LARGEST_MESSAGE);
    }

    @Test
    void writersThatShareMessagesAndAreCutOffLeaveNothing() throws Exception {
        AtomicInteger callbacks = new AtomicInteger();

        onEachThread(random -> {
            for (int client = 0; client < 100; client++) {
                IoAccount account = memory.open("/a", callbacks::incrementAndGet);
                account.setOverhead(100);
                boolean reads = random.nextInt(4) > 0;
                for (int i = 0; i < (reads ? 50 : 400); i++) {
                    byte[] message = ByteBuffer.allocate(40_000)
                            .putInt(random.nextInt(reads ? 4 : 1_000))
                            .array();
                    byte[] held = i % 2 == 0 ? account.addUnsentMessage(message) : account.tryAddUnsentMessage(message);
                    if (held != null && reads) {
                        assertThat(held).hasSize(message.length).startsWith(Arrays.copyOf(message, 4));
                        account.removeUnsentMessage(held);
                    }
                }
                account.close();
            }
        });

        assertThat(memory.cutOffCount()).isPositive().isEqualTo(callbacks.get());
    }

    private interface Work {
        void run(Random random) throws Exception;
    }
}
