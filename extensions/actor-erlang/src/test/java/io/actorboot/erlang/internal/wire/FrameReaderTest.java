package io.actorboot.erlang.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.erlang.internal.term.BadTermException;
import io.actorboot.net.spi.ReassemblyBudget;
import io.actorboot.testing.ManualTime;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FrameReaderTest implements FrameReader.Listener {

    private static final int LIMIT = 20_000;

    private final List<Object> heard = new ArrayList<>();
    private FrameReader reader = newReader(1 << 30);

    /** The reader pauses no pipe by itself, so it needs none. */
    private FrameReader newReader(long budget) {
        return new FrameReader(LIMIT, new ReassemblyBudget(budget, new ManualTime()).open(null), this);
    }

    @Override
    public void tick() {
        heard.add("tick");
    }

    @Override
    public void message(ByteBuffer terms, String problem) {
        heard.add(problem == null ? terms : List.of(terms, problem));
    }

    private static byte[] fragment(long sequence, boolean isFirst, long left, byte[] part) {
        int length = (isFirst ? 19 : 18) + part.length;
        ByteBuffer frame = ByteBuffer.allocate(4 + length).putInt(length).put((byte) 131);
        frame.put((byte) (isFirst ? 69 : 70)).putLong(sequence).putLong(left);
        return frame.position(frame.limit() - part.length).put(part).array();
    }

    private static Deque<byte[]> frames(long sequence, byte[] message, int count) {
        if (count == 1) {
            byte[] header = sequence % 2 == 0 ? new byte[] {112} : new byte[] {(byte) 131, 68, 0};
            int length = header.length + message.length;
            return new ArrayDeque<>(List.of(ByteBuffer.allocate(4 + length)
                    .putInt(length)
                    .put(header)
                    .put(message)
                    .array()));
        }
        return IntStream.range(0, count)
                .mapToObj(at -> fragment(
                        sequence,
                        at == 0,
                        count - at,
                        Arrays.copyOfRange(message, message.length * at / count, message.length * (at + 1) / count)))
                .collect(Collectors.toCollection(ArrayDeque::new));
    }

    /** Up to five messages with their fragments mixed, and ticks between. Adds what should be heard. */
    private static byte[] traffic(Random random, List<Object> expected) {
        Map<Deque<byte[]>, Object> open = new LinkedHashMap<>();
        for (int sequence = random.nextInt(5); sequence >= 0; sequence--) {
            byte[] message = new byte[random.nextBoolean() ? random.nextInt(50) : LIMIT - 2 + random.nextInt(5)];
            random.nextBytes(message);
            open.put(
                    frames(sequence, message, 1 + random.nextInt(4)),
                    message.length <= LIMIT
                            ? ByteBuffer.wrap(message)
                            : List.of(
                                    ByteBuffer.wrap(message, 0, 8_192), "it is larger than the limit of 20000 bytes"));
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        while (!open.isEmpty()) {
            Deque<byte[]> next = List.copyOf(open.keySet()).get(random.nextInt(open.size()));
            bytes.writeBytes(next.removeFirst());
            if (next.isEmpty()) {
                expected.add(open.remove(next));
            }
            if (random.nextInt(4) == 0) {
                bytes.writeBytes(new byte[4]);
                expected.add("tick");
            }
        }
        return bytes.toByteArray();
    }

    @Test
    void messagesComeWholeHoweverTheyAreMixedAndSplit() {
        Random random = new Random(1);
        for (int i = 0; i < 1_000; i++) {
            List<Object> expected = new ArrayList<>();
            byte[] bytes = traffic(random, expected);
            heard.clear();

            for (int at = 0, count; at < bytes.length; at += count) {
                count = Math.min(bytes.length - at, 1 + random.nextInt(1 << random.nextInt(16)));
                reader.read(ByteBuffer.wrap(bytes, at, count));
            }

            assertThat(heard).as("case %d", i).isEqualTo(expected);
        }
    }

    @Test
    void damagedFramesAreRefusedAndThrowNothingElse() {
        Random random = new Random(2);
        Set<String> problems = new HashSet<>();
        for (int i = 0; i < 2_000; i++) {
            byte[] bytes = traffic(random, new ArrayList<>());
            bytes[random.nextInt(Math.min(bytes.length, 23))] = (byte) random.nextInt();
            reader = newReader(1 << 30);
            heard.clear();
            try {
                reader.read(ByteBuffer.wrap(bytes));
            } catch (BadTermException refusal) {
                problems.add(refusal.problem().replaceAll(" \\d+", ""));
            }
        }

        assertThat(problems)
                .containsExactlyInAnyOrder(
                        "a frame is shorter than its header",
                        "a frame is of no known kind",
                        "no frame begins with the byte",
                        "a fragment is out of order",
                        "it uses an atom cache, which was not agreed");
    }

    @Test
    void whatIsOnItsWayAtOnceIsBounded() {
        IntStream.range(0, 9).forEach(id -> reader.read(ByteBuffer.wrap(fragment(id, true, 2, new byte[LIMIT]))));
        IntStream.range(0, 9).forEach(id -> reader.read(ByteBuffer.wrap(fragment(id, false, 1, new byte[0]))));

        assertThat(heard.subList(0, 8)).containsOnly(ByteBuffer.allocate(LIMIT));
        assertThat(heard.getLast()).asString().contains("more than 160000 bytes of large messages");
        assertThatThrownBy(() -> IntStream.rangeClosed(0, 10_000)
                        .forEach(id -> reader.read(ByteBuffer.wrap(fragment(id, true, 2, new byte[1])))))
                .hasMessage("it has begun more than 10000 messages at once");
    }

    @Test
    void aMessageForWhichTheNodeHasNoRoomIsTruncatedAndTheNextIsWhole() {
        reader = newReader(32_000);
        byte[] large = new byte[LIMIT];
        Deque<byte[]> first = frames(1, large, 20);

        while (first.size() > 1) {
            reader.read(ByteBuffer.wrap(first.removeFirst()));
        }
        frames(2, large, 2).forEach(frame -> reader.read(ByteBuffer.wrap(frame)));
        reader.read(ByteBuffer.wrap(first.removeFirst()));

        assertThat(heard).hasSize(2).endsWith(ByteBuffer.wrap(large));
        assertThat(heard.getFirst()).asString().contains("lim=8192", "this node has no room for it");
    }

    @Test
    void aPeerThatBeginsMoreMessagesThanTheNodeHasRoomForIsRefused() {
        reader = newReader(1 << 20);

        assertThatThrownBy(() -> IntStream.range(0, 200)
                        .forEach(n -> reader.read(ByteBuffer.wrap(fragment(n, true, 2, new byte[8_000])))))
                .hasMessageContaining("than this node has room for");
    }
}
