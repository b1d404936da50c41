package io.actorboot.io;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorException;
import io.actorboot.spi.io.Framer;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FramingTest {

    private static final int SEEDS = 300;

    /** The frames as text, and last any error. */
    private static List<String> cut(Framing framing, byte[] stream, Random splits) {
        Framer framer = Framer.Source.of(framing).newFramer();
        List<String> frames = new ArrayList<>();
        int largest = splits == null ? 0 : 1 + splits.nextInt(40);
        try {
            for (int at = 0; at < stream.length; ) {
                int count = Math.min(stream.length - at, splits == null ? stream.length : splits.nextInt(largest + 1));
                framer.feed(ByteBuffer.wrap(stream, at, count));
                at += count;
                // A reader whose target is behind takes no frames for a while.
                if (splits == null || splits.nextBoolean()) {
                    drain(framer, frames);
                }
            }
            drain(framer, frames);
            framer.finish();
            drain(framer, frames);
        } catch (ActorException e) {
            frames.add(e.getMessage());
        }
        return frames;
    }

    private static void drain(Framer framer, List<String> frames) {
        for (Object frame = framer.next(); frame != null; frame = framer.next()) {
            frames.add(frame instanceof byte[] bytes ? hex(bytes) : (String) frame);
        }
    }

    private static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
    }

    private static byte[] bytes(Random random, int count) {
        byte[] bytes = new byte[count];
        random.nextBytes(bytes);
        return bytes;
    }

    private static int untilZero(ByteBuffer bytes) {
        return IntStream.range(0, bytes.remaining())
                        .filter(i -> bytes.get(i) == 0)
                        .findFirst()
                        .orElse(-1)
                + 1;
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 1, false", "5, 3, 2, true", "7, 1, 4, false", "4, 0, 4, true"})
    void headerFramesArriveWithTheirHeaderHoweverTheyAreSplit(int size, int offset, int lengthBytes, boolean counted) {
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            ByteArrayOutputStream stream = new ByteArrayOutputStream();
            List<String> frames = new ArrayList<>();
            for (int n = random.nextInt(8); n > 0; n--) {
                byte[] frame = bytes(random, size + random.nextInt(lengthBytes == 1 ? 256 : 600));
                byte[] length = ByteBuffer.allocate(4)
                        .putInt(frame.length - (counted ? 0 : size))
                        .array();
                System.arraycopy(length, 4 - lengthBytes, frame, offset, lengthBytes);
                stream.writeBytes(frame);
                frames.add(hex(frame));
            }
            assertThat(cut(Framing.header(size, offset, lengthBytes, counted), stream.toByteArray(), random))
                    .as("seed %d", seed)
                    .isEqualTo(frames);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4})
    void aPrefixIsAddedOnWritingAndTakenOffOnReading(int lengthBytes) {
        Framing framing = Framing.lengthPrefixed(lengthBytes);
        assertThat(hex(Framer.Source.of(framing).wrap(new byte[] {7, 8})))
                .isEqualTo("00".repeat(lengthBytes - 1) + "020708");
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            List<byte[]> messages = Stream.generate(
                            () -> bytes(random, random.nextInt(3) * random.nextInt(lengthBytes == 1 ? 128 : 300)))
                    .limit(6)
                    .toList();
            ByteArrayOutputStream stream = new ByteArrayOutputStream();
            messages.forEach(
                    message -> stream.writeBytes(Framer.Source.of(framing).wrap(message)));
            assertThat(cut(framing, stream.toByteArray(), random))
                    .as("seed %d", seed)
                    .isEqualTo(messages.stream().map(FramingTest::hex).toList());
        }
    }

    /** In Shift_JIS the second byte of one of these characters is that of the bar. */
    @ParameterizedTest
    @CsvSource({"UTF-8, aé語😀", "UTF-16, aĊ਀語😀", "UTF-16LE, aĊ਀語😀", "ISO-8859-1, aéÿ", "Shift_JIS, aポ語"})
    void textIsCutAtItsDelimiterInAnyCharsetHoweverItIsSplit(Charset charset, String alphabet) {
        int[] letters = alphabet.codePoints().toArray();
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            List<String> texts = Stream.generate(() -> new String(
                            random.ints(9, 0, letters.length)
                                    .map(i -> letters[i])
                                    .toArray(),
                            0,
                            random.nextInt(10)))
                    .limit(6)
                    .toList();
            String lines = texts.stream()
                    .map(text -> text + (random.nextBoolean() ? "\n" : "\r\n"))
                    .collect(Collectors.joining());
            List<String> withLast =
                    Stream.concat(texts.stream(), Stream.of("last")).toList();

            assertThat(cut(Framing.lines(charset), (lines + "last").getBytes(charset), random))
                    .as("seed %d", seed)
                    .isEqualTo(withLast);
            for (String delimiter : List.of("|", "<||>")) {
                byte[] stream = (String.join(delimiter, withLast) + delimiter).getBytes(charset);
                assertThat(cut(Framing.delimited(delimiter, charset), stream, random))
                        .as("seed %d", seed)
                        .isEqualTo(withLast);
            }
        }
    }

    @Test
    void anyBytesGiveTheSameFramesAndTheSameErrorHoweverTheyAreSplit() {
        List<Framing> framings = List.of(
                Framing.lines(),
                Framing.lines(UTF_16),
                Framing.delimited("\n\n\r", UTF_8),
                Framing.fixed(5),
                Framing.lengthPrefixed(1),
                Framing.lengthPrefixed(2),
                Framing.header(3, 1, 1, true),
                Framing.splitBy(FramingTest::untilZero));
        byte[] likely = {
            0, 0, 1, 4, '\n', '\n', '\r', 'a', (byte) 0xC3, (byte) 0xA9, (byte) 0xE2, (byte) 0xF0, (byte) 0xD8
        };
        for (int seed = 0; seed < 10 * SEEDS; seed++) {
            Random random = new Random(seed);
            byte[] stream = new byte[random.nextInt(60)];
            IntStream.range(0, stream.length).forEach(i -> stream[i] = likely[random.nextInt(likely.length)]);
            for (Framing unlimited : framings) {
                Framing framing = unlimited.withMaxSize(5 + random.nextInt(20));
                assertThat(cut(framing, stream, random))
                        .as("%s with seed %d", framing, seed)
                        .isEqualTo(cut(framing, stream, null));
            }
            assertThat(String.join("", cut(Framing.raw().withMaxSize(7), stream, random)))
                    .isEqualTo(hex(stream));
        }
    }

    @Test
    void fixedAndOwnFramesAreCutWhereTheySayAndARestIsAnError() {
        byte[] stream = {1, 0, 2, 3, 0};

        assertThat(cut(Framing.splitBy(FramingTest::untilZero), stream, null)).containsExactly("0100", "020300");
        assertThat(cut(Framing.fixed(2), stream, null))
                .containsExactly("0100", "0203", "the stream has ended in the middle of a frame, after 1 bytes of it");
        assertThat(cut(Framing.splitBy(bytes -> bytes.get(9)), stream, null).getFirst())
                .contains("the splitter has failed", "IndexOutOfBounds");
        assertThat(cut(Framing.header(2, 0, 1, true), stream, null).getFirst())
                .contains("length is 1, less than its header");
    }

    @Test
    void aLengthOverTheLimitIsRefusedFromItsHeaderAlone() {
        for (int length : List.of((16 << 20) + 1, -1)) {
            Framer framer = Framer.Source.of(Framing.lengthPrefixed(4)).newFramer();
            framer.feed(ByteBuffer.allocate(4).putInt(length).flip());
            assertThatThrownBy(framer::next).hasMessageContaining("over the limit of 16777216 bytes");
        }
        assertThat(cut(Framing.lengthPrefixed(1).withMaxSize(2), new byte[] {2, 1, 1}, null))
                .containsExactly("0101");
        assertThat(cut(Framing.lines().withMaxSize(2), "ab\r\nabc".getBytes(UTF_8), null))
                .satisfiesExactly(
                        first -> assertThat(first).isEqualTo("ab"),
                        error -> assertThat(error).contains("limit of 2 characters"));
    }

    @Test
    void settingsThatCannotWorkAreRefused() {
        assertThatThrownBy(() -> Framing.lengthPrefixed(3)).hasMessageContaining("1, 2 or 4");
        assertThatThrownBy(() -> Framing.header(4, 3, 2, true)).hasMessageContaining("offset");
        assertThatThrownBy(() -> Framing.fixed(0)).hasMessageContaining("length of a frame");
        assertThatThrownBy(() -> Framing.delimited("", UTF_8)).hasMessageContaining("delimiter");
        assertThatThrownBy(() -> Framing.delimited("é", US_ASCII)).hasMessageContaining("US-ASCII");
        assertThatThrownBy(() -> Framing.raw().withMaxSize(0)).hasMessageContaining("largest frame");
        assertThatThrownBy(() -> Framer.Source.of(Framing.lengthPrefixed(1)).wrap(new byte[256]))
                .hasMessageContaining("too long for a 1-byte length");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\r\n", "\n", "<end>"})
    void longTextsComeWholeAndKeepToTheLimitHoweverTheyAreSplit(String end) {
        Framing framing = (end.endsWith("\n") ? Framing.lines() : Framing.delimited(end, UTF_8)).withMaxSize(200_000);
        Random random = new Random(1);
        for (int length : new int[] {65_535, 65_536, 65_537, 65_538, 65_541, 131_073, 200_000}) {
            String text = random.ints(length, 0, 6)
                    .mapToObj(at -> "a€<end".substring(at, at + 1))
                    .collect(Collectors.joining());
            byte[] stream = (text + end + "z" + end + text).getBytes(UTF_8);

            assertThat(cut(framing, stream, random).equals(List.of(text, "z", text)))
                    .as("%d", length)
                    .isTrue();
        }
        assertThat(cut(framing, ("x".repeat(200_001) + end).getBytes(UTF_8), random))
                .singleElement()
                .asString()
                .contains("over the limit of 200000");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFramerHoldsWhatHasArrivedAndNothingLargeAfterTheFrame(boolean isText) {
        int size = 3 << 20;
        Framer framer = Framer.Source.of(isText ? Framing.lines() : Framing.lengthPrefixed(4))
                .newFramer();
        byte[] stream = new byte[4 + size + 3];
        ByteBuffer.wrap(stream).putInt(size).put(4 + size, (byte) (isText ? '\n' : 0));

        for (int at = 0; at < size; at += 1 << 14) {
            framer.feed(ByteBuffer.wrap(stream, at, 1 << 14));
            assertThat(framer.next()).isNull();
            assertThat(framer.heldBytes()).isBetween((long) at, Math.min(2L * at, isText ? 2L * size : size) + 300_000);
        }
        framer.feed(ByteBuffer.wrap(stream, size, 7));

        assertThat(framer.next()).isNotNull();
        assertThat(framer.heldBytes()).isLessThan(100);
    }
}
