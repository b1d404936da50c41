package io.actorboot.net.internal.bytes;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** Generates input that is almost valid, which reaches deeper into a decoder than random bytes do. */
public final class InputMutations {

    private static final byte[][] HUGE = {
        {-1, -1, -1, -1, 7},
        {-1, -1, -1, 7},
        {-1, -1, -1, -1, -1, -1, -1, -1, -1, 1},
        {0x5A, 0x7F, -1, -1, -1},
        {0x7A, 0, -1, -1, -1},
        {(byte) 0x9A, 0x7F, -1, -1, -1}
    };

    private InputMutations() {}

    /** Returns the input truncated, with huge sizes, with changed bytes, or replaced by random bytes. */
    public static Arbitrary<byte[]> of(List<byte[]> valid) {
        return Arbitraries.longs().withoutEdgeCases().map(seed -> {
            Random random = new Random(seed);
            byte[] bytes = valid.get(random.nextInt(valid.size())).clone();
            int at = random.nextInt(bytes.length);
            switch (random.nextInt(5)) {
                case 0 -> bytes = Arrays.copyOf(bytes, at);
                case 1 -> {
                    byte[] size = HUGE[random.nextInt(HUGE.length)];
                    System.arraycopy(size, 0, bytes, at, Math.min(size.length, bytes.length - at));
                }
                case 2 -> {
                    bytes = Arrays.copyOf(bytes, at + random.nextInt(10_000));
                    for (int i = at; i < bytes.length; i++) {
                        bytes[i] = (byte) random.nextInt();
                    }
                }
                case 3 -> random.nextBytes(bytes);
                default -> {
                    for (int changes = 1 + random.nextInt(4); changes > 0; changes--) {
                        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
                    }
                }
            }
            return bytes;
        });
    }
}
