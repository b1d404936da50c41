package io.actorboot.erlang.internal.term;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.erlang.Terms;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.Values;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever the bytes are, reading gives a term or a refusal, and allocates no more than a multiple of the limit. */
class BadBytesTest {

    private static final int LIMIT = 1 << 16;

    /** All that one reading may allocate, garbage included. */
    private static final long ALLOWANCE = 64L * LIMIT;

    private static final com.sun.management.ThreadMXBean THREADS =
            (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final TermCodec codec = new TermCodec(address -> null, new RecordRegistry(), LIMIT);

    @BeforeEach
    void loadTheClasses() {
        Random random = new Random(0);
        Stream.generate(() -> Values.any(random, 3))
                .limit(200)
                .forEach(value -> codec.decode(codec.encode(value).bytes()));
    }

    private Object outcome(byte[] bytes) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        Object outcome;
        try {
            outcome = codec.decode(bytes);
        } catch (BadTermException refusal) {
            outcome = refusal;
        }
        assertThat(THREADS.getCurrentThreadAllocatedBytes() - before)
                .as("bytes allocated")
                .isLessThan(ALLOWANCE);
        return outcome;
    }

    private String refusalOf(byte[] bytes) {
        Object outcome = outcome(bytes);
        assertThat(outcome).isInstanceOf(BadTermException.class);
        return ((BadTermException) outcome).problem();
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replace(" ", ""));
    }

    private static byte[] compressed(byte[] plain, int claimed) {
        Deflater deflater = new Deflater();
        deflater.setInput(plain);
        deflater.finish();
        ByteBuffer bytes =
                ByteBuffer.allocate(LIMIT).put((byte) Tags.COMPRESSED).putInt(claimed);
        deflater.deflate(bytes);
        deflater.end();
        return Arrays.copyOf(bytes.array(), bytes.position());
    }

    @Test
    void aDamagedTermIsRefusedOrIsAnotherTerm() {
        Random random = new Random(1);
        int refused = 0;
        for (int i = 0; i < 30_000; i++) {
            byte[] bytes = codec.encode(Values.any(random, 3)).bytes();
            bytes = i % 10 == 0 ? compressed(bytes, bytes.length) : bytes;
            for (int hits = 1 + random.nextInt(3); hits > 0; hits--) {
                int at = random.nextInt(random.nextBoolean() ? bytes.length : Math.min(bytes.length, 12));
                bytes[at] = (byte) (random.nextBoolean() ? random.nextInt() : 67 + random.nextInt(55)); // or a tag
            }

            Object outcome = outcome(bytes);

            if (outcome instanceof BadTermException) {
                refused++;
            } else {
                assertThat(Tuple.of(codec.decode(codec.encode(outcome).bytes())))
                        .as("case %d", i)
                        .isEqualTo(Tuple.of(outcome));
            }
        }
        assertThat(refused).isBetween(10_000, 29_000);
    }

    @Test
    void noBeginningOfATermIsATerm() {
        Random random = new Random(2);
        for (int i = 0; i < 5_000; i++) {
            byte[] bytes = codec.encode(Values.any(random, 3)).bytes();

            assertThat(refusalOf(Arrays.copyOf(bytes, random.nextInt(bytes.length))))
                    .isEqualTo("it ends in the middle of a term");
        }
    }

    @Test
    void anyNestingIsTakenUpToTheLimitAndNoFurther() {
        // What opens and what closes a tuple, a large one, a list, a list's tail, a map's value and a map's key.
        String[][] levels = {
            {"6801", ""},
            {"6900000001", ""},
            {"6c00000001", "6a"},
            {"6c00000001 6a", ""},
            {"7400000001 6a", ""},
            {"7400000001", "6a"}
        };
        Random random = new Random(3);
        for (int i = 0; i < 400; i++) {
            int depth = i % 2 == 0 ? 250 + random.nextInt(14) : random.nextInt(5_000);
            StringBuilder opening = new StringBuilder();
            StringBuilder closing = new StringBuilder();
            random.ints(depth, 0, levels.length).forEach(kind -> {
                opening.append(levels[kind][0]);
                closing.append(levels[kind][1]);
            });
            byte[] bytes = hex(opening + "6a" + closing);

            if (depth > TermCodec.MAX_DEPTH) {
                assertThat(refusalOf(bytes)).isEqualTo("it is nested more than 256 deep");
            } else {
                assertThat(outcome(bytes)).isNotInstanceOf(BadTermException.class);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"69", "6c", "6d", "6f", "74", "4d"})
    void aClaimedSizeAllocatesNothing(String tag) {
        Random random = new Random(4);
        for (int i = 0; i < 200; i++) {
            String claim = "%s%08x".formatted(tag, 100 + (random.nextInt() >>> 1 + random.nextInt(24)));

            assertThat(refusalOf(hex(claim + "6a".repeat(50)))).isEqualTo("it ends in the middle of a term");
        }
    }

    @Test
    void eachLevelMayClaimAllThatIsLeft() {
        assertThat(refusalOf(hex("690000ea60".repeat(250) + "00".repeat(60_000))))
                .contains("no term begins");
    }

    @ParameterizedTest
    @ValueSource(strings = {"6800", "7700", "7400000000", "6d00000000"})
    void aTermOfTinyPartsIsRefusedBeforeItFillsTheHeap(String part) {
        int count = (LIMIT - 6) / (part.length() / 2);

        assertThat(refusalOf(hex("6c%08x".formatted(count) + part.repeat(count) + "6a")))
                .contains("so many parts");
    }

    @Test
    void compressionHidesNothing() {
        byte[] large = ByteBuffer.allocate(500 * LIMIT)
                .put((byte) Tags.BINARY)
                .putInt(500 * LIMIT - 5)
                .array();
        byte[] small = codec.encode("small").bytes();

        assertThat(refusalOf(compressed(large, large.length))).contains("32768000 bytes once decompressed");
        assertThat(refusalOf(compressed(large, LIMIT))).contains("not of the size that it claims");
        assertThat(refusalOf(compressed(small, LIMIT))).contains("not of the size that it claims");
        byte[] once = compressed(small, small.length);
        assertThat(Terms.text(outcome(once))).isEqualTo("small");
        assertThat(refusalOf(compressed(once, once.length))).contains("no term begins");
    }
}
