package io.actorboot.erlang;

import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes the Java values that have a term. */
public final class Values {

    private Values() {}

    public static Object any(Random random, int depth) {
        Supplier<List<Object>> some = () -> Stream.generate(() -> any(random, depth - 1))
                .limit(random.nextInt(5))
                .toList();
        return switch (random.nextInt(depth == 0 ? 8 : 13)) {
            case 0 -> random.nextLong() >> random.nextInt(64);
            case 1 -> new BigInteger(random.nextInt(3_000), random).multiply(BigInteger.valueOf(random.nextInt(3) - 1));
            case 2 -> Math.scalb(random.nextGaussian(), random.nextInt(2_000) - 1_000);
            case 3 -> random.nextBoolean();
            case 4 -> new Atom(text(random));
            case 5 -> text(random);
            case 6 -> random.ints(random.nextInt(9), 0, 257).boxed().toList();
            case 7 -> {
                byte[] bytes = new byte[random.nextInt(300)];
                random.nextBytes(bytes);
                yield bytes;
            }
            case 8, 9 -> some.get();
            case 10, 11 -> new Tuple(some.get());
            default -> some.get().stream().collect(Collectors.toMap(Tuple::of, value -> value, (first, same) -> first));
        };
    }

    private static String text(Random random) {
        int[] letters = {'a', 'Z', '\'', '\n', 0xE9, 0x4E2D, 0x1F600};
        return random.ints(random.nextInt(90), 0, letters.length)
                .mapToObj(at -> Character.toString(letters[at]))
                .collect(Collectors.joining());
    }
}
