package io.actorboot.net.spi;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.net.spi.ReassemblyBudget.PartialMessage;
import io.actorboot.net.spi.ReassemblyBudget.Reader;
import io.actorboot.testing.ManualTime;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReassemblyBudgetTest {

    private static final int LIMIT = 960_000;
    private static final int MESSAGE = LIMIT / 6;

    private final ManualTime time = new ManualTime();
    private final ReassemblyBudget budget = new ReassemblyBudget(LIMIT, time);

    /** Its pipe runs each task at once, and ignores everything else. */
    private Reader newReader() {
        return budget.open((Pipe) Proxy.newProxyInstance(
                Pipe.class.getClassLoader(), new Class<?>[] {Pipe.class}, (pipe, method, arguments) -> {
                    if (method.getName().equals("execute")) {
                        ((Runnable) arguments[0]).run();
                    }
                    return null;
                }));
    }

    private static PartialMessage receive(Reader reader, int bytes) {
        PartialMessage message = reader.begin(MESSAGE);
        message.add(ByteBuffer.allocate(bytes));
        reader.pauseIfNeeded();
        return message;
    }

    @Test
    void manyLinksThatReadInAnyOrderAllCompleteTheirMessages() {
        for (int seed = 0; seed < 20; seed++) {
            Random random = new Random(seed);
            byte[] content = new byte[MESSAGE];
            random.nextBytes(content);
            List<Transfer> open = new ArrayList<>();
            while (open.size() < 40) {
                Reader reader = newReader();
                open.add(new Transfer(
                        reader,
                        reader.begin(MESSAGE - 10),
                        ByteBuffer.wrap(content).position(10)));
            }

            for (int step = 0; step < 500_000 && !open.isEmpty(); step++) {
                Transfer next = open.get(random.nextInt(open.size()));
                if (!next.reader().isPaused() && next.read(1 + random.nextInt(5_000))) {
                    assertThat(next.message().finish(Arrays.copyOf(content, 10)))
                            .isEqualTo(content);
                    open.remove(next);
                }
                if (step % 100 == 0) {
                    time.advance(Duration.ofMillis(10));
                }
            }

            assertThat(open).as("seed %d", seed).isEmpty();
        }
    }

    /** Erlang sends the fragments of its messages in turns, so a link cannot read one message without the other. */
    @Test
    void linksThatEachInterleaveTwoMessagesAllCompleteThem() {
        List<Reader> readers = Stream.generate(this::newReader).limit(10).toList();
        List<Transfer> open = new ArrayList<>();
        for (int round = 0; round < 2; round++) {
            for (Reader reader : readers) {
                open.add(new Transfer(reader, reader.begin(MESSAGE), ByteBuffer.allocate(MESSAGE + 10_000 * round)));
            }
        }

        for (int step = 0; step < 10_000 && !open.isEmpty(); step++) {
            for (Transfer next : List.copyOf(open)) {
                if (!next.reader().isPaused() && next.read(1_000)) {
                    assertThat(next.message().finish(new byte[0])).isNotNull();
                    open.remove(next);
                }
            }
            time.advance(Duration.ofMillis(10));
        }

        assertThat(open).isEmpty();
    }

    @Test
    void aLinkWhoseMessagesAlwaysOverlapLetsTheOthersHaveTheirTurn() {
        Reader busy = newReader();
        PartialMessage first = receive(busy, 2 * MESSAGE);
        PartialMessage second = receive(busy, 2 * MESSAGE);
        Reader waiting = newReader();
        receive(waiting, 5_000);
        assertThat(waiting.isPaused()).isTrue();

        PartialMessage third = receive(busy, 0);
        first.drop();
        PartialMessage fourth = receive(busy, 2 * MESSAGE);
        second.drop();
        receive(busy, 2 * MESSAGE);
        third.drop();
        fourth.drop();
        receive(busy, 2 * MESSAGE);
        receive(busy, 0);
        time.advance(Duration.ofMillis(10));

        assertThat(waiting.isPaused()).isFalse();
    }

    @Test
    void aLinkWaitsForOlderMessagesOnlyUntilTheirSendersHaveStalled() {
        for (int n = 0; n < 4; n++) {
            receive(newReader(), MESSAGE - 1_000);
        }
        Reader late = newReader();
        receive(late, 5_000);

        time.advance(Duration.ofSeconds(1));
        assertThat(late.isPaused()).isTrue();
        time.advance(Duration.ofSeconds(2));
        assertThat(late.isPaused()).isFalse();
    }

    @Test
    void atTheLimitAStalledMessageIsDroppedFirstAndOtherwiseTheMessageThatNeedsTheRoom() {
        PartialMessage stalled = receive(newReader(), MESSAGE);
        time.advance(Duration.ofSeconds(3));
        Reader busy = newReader();
        List<PartialMessage> messages = new ArrayList<>();
        while (messages.size() < 7) {
            messages.add(receive(busy, MESSAGE));
        }

        assertThat(stalled.finish(new byte[0])).isNull();
        assertThat(messages.removeLast().finish(new byte[0])).isNull();
        assertThat(messages)
                .allSatisfy(kept -> assertThat(kept.finish(new byte[0])).hasSize(MESSAGE));
    }

    @Test
    void aClosedLinkLeavesNothing() {
        Reader closed = newReader();
        receive(closed, MESSAGE);
        assertThat(closed.addOverhead(2 * LIMIT)).isFalse();

        closed.close();

        assertThat(receive(newReader(), LIMIT).finish(new byte[0])).hasSize(LIMIT);
    }

    private record Transfer(Reader reader, PartialMessage message, ByteBuffer rest) {

        /** Returns whether the message is complete. */
        boolean read(int bytes) {
            int count = Math.min(bytes, rest.remaining());
            message.add(rest.slice(rest.position(), count));
            if (rest.position(rest.position() + count).hasRemaining()) {
                reader.pauseIfNeeded();
            }
            return !rest.hasRemaining();
        }
    }
}
