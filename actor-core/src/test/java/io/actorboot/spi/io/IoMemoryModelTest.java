package io.actorboot.spi.io;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.testing.ManualTime;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.helpers.NOPLogger;

/** Simulated clients act in a seeded order, and the budget is compared with what they really hold after each step. */
class IoMemoryModelTest {

    private static final int LIMIT = 4 << 20;
    private static final int LARGEST_MESSAGE = 400_000;
    private static final int READ = 16 << 10;
    private static final int CLIENTS = 40;
    private static final int QUEUE_ENTRY = 96;

    private final ManualTime time = new ManualTime();
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final IoMemory memory = new IoMemory(LIMIT, time, tasks::add, NOPLogger.NOP_LOGGER);

    static IntStream seeds() {
        return IntStream.range(0, 15);
    }

    private void tick() {
        time.advance(Duration.ofMillis(10));
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
    }

    private void assertCounted(List<Client> clients) {
        Set<byte[]> distinct = Collections.newSetFromMap(new IdentityHashMap<>());
        long held = 0;
        for (Client client : clients) {
            held += client.unhandled.stream().mapToLong(Integer::longValue).sum();
            if (!client.account.isClosed()) {
                held += client.partial + (long) QUEUE_ENTRY * client.unsent.size();
                distinct.addAll(client.unsent);
            }
        }
        assertThat(memory.used())
                .isEqualTo(held
                        + distinct.stream().mapToLong(bytes -> bytes.length).sum());
    }

    /** One route's handler is blocked for the first ten seconds, and in every other run one sender stalls. */
    @ParameterizedTest
    @MethodSource("seeds")
    void everyMessageIsReceivedAndTheUseStaysBounded(int seed) {
        Random random = new Random(seed);
        List<Client> clients = IntStream.range(0, CLIENTS)
                .mapToObj(n -> new Client("/" + n % 3))
                .toList();
        Client stalls = seed % 2 == 0 ? clients.getLast() : null;
        long peak = 0;

        for (int tick = 0; clients.stream().anyMatch(client -> client != stalls && client.handled < 5); tick++) {
            assertThat(tick).as("a reader waits for ever").isLessThan(20_000);
            for (int step = 0; step < CLIENTS; step++) {
                Client client = clients.get(random.nextInt(CLIENTS));
                if (client != stalls || client.partial < 50_000) {
                    client.read(random);
                }
                if (random.nextInt(10) == 0 && (tick > 1_000 || !client.account.route.equals("/0"))) {
                    client.handle();
                }
                peak = Math.max(peak, memory.used());
            }
            tick();
            assertCounted(clients);
        }

        assertThat(peak).isBetween(LIMIT * 3L / 4, (long) LIMIT + LARGEST_MESSAGE + CLIENTS * READ);
        assertThat(clients).noneMatch(client -> client != stalls && client.account.isClosed());
        clients.forEach(client -> client.account.close());
        assertCounted(clients);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void onlyClientsThatDoNotReadAreCutOffAndTheUseStaysBounded(int seed) {
        Random random = new Random(seed);
        List<Client> clients = IntStream.range(0, CLIENTS)
                .mapToObj(n -> new Client("/" + n % 3))
                .toList();
        List<Client> reading = clients.subList(0, 1 + random.nextInt(5));
        int size = 2_000 + random.nextInt(30_000);

        for (int tick = 0; memory.cutOffCount() < CLIENTS - reading.size(); tick++) {
            assertThat(tick).as("a stalled client is never cut off").isLessThan(20_000);
            int broadcast = random.nextInt(3) == 0 ? random.nextInt() : 0;
            for (Client client : clients) {
                if (!client.account.isClosed()) {
                    client.send(ByteBuffer.allocate(size)
                            .putInt(broadcast != 0 ? broadcast : random.nextInt())
                            .array());
                }
                assertThat(memory.used()).isLessThanOrEqualTo(LIMIT);
            }
            reading.stream().filter(any -> random.nextInt(3) > 0).forEach(Client::drain);
            tick();
            assertCounted(clients);
        }

        assertThat(reading).noneMatch(client -> client.account.isClosed());
        reading.forEach(Client::drain);
        assertThat(memory.used()).isZero();
    }

    private final class Client {
        final IoAccount account;
        final Queue<Integer> unhandled = new ArrayDeque<>();
        final Queue<byte[]> unsent = new ArrayDeque<>();
        int partial;
        int messageSize;
        int handled;
        boolean isPaused;

        Client(String route) {
            account = memory.open(route, unsent::clear);
        }

        void read(Random random) {
            if (isPaused || handled + unhandled.size() == 5) {
                return;
            }
            if (!account.mayRead(() -> isPaused = false)) {
                isPaused = true;
                return;
            }
            messageSize = partial == 0 ? 1 + random.nextInt(LARGEST_MESSAGE) : messageSize;
            partial = Math.min(messageSize, partial + READ);
            if (partial == messageSize) {
                unhandled.add(messageSize);
                account.addUnhandled(messageSize);
                partial = 0;
            }
            account.setPartial(partial);
        }

        void handle() {
            if (!unhandled.isEmpty()) {
                handled++;
                account.removeUnhandled(unhandled.remove());
            }
        }

        void send(byte[] message) {
            byte[] held = account.addUnsentMessage(message);
            if (held != null) {
                unsent.add(held);
            }
        }

        void drain() {
            unsent.forEach(account::removeUnsentMessage);
            unsent.clear();
        }
    }
}
