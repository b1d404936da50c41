package io.actorboot.erlang.internal.term;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Compares and hashes Java values as the Erlang terms that they represent. For example, a string equals its UTF-8
 * bytes.
 */
public final class TermEquality {

    /** The seed is random so that a peer cannot choose keys whose hashes collide. */
    private static final long SEED = ThreadLocalRandom.current().nextLong();

    private TermEquality() {}

    public static boolean same(@Nullable Object first, @Nullable Object second) {
        Object one = normalize(first);
        Object other = normalize(second);
        return switch (one) {
            case null -> other == null;
            case byte[] bytes -> other instanceof byte[] theirs && Arrays.equals(bytes, theirs);
            case Tuple tuple -> other instanceof Tuple theirs && sameElements(tuple.elements(), theirs.elements());
            case List<?> list -> other instanceof List<?> theirs && sameElements(list, theirs);
            case Map<?, ?> map -> other instanceof Map<?, ?> theirs && sameEntries(map, theirs);
            default -> one.equals(other);
        };
    }

    private static boolean sameElements(List<?> one, List<?> other) {
        Iterator<?> theirs = other.iterator();
        return one.size() == other.size() && one.stream().allMatch(element -> same(element, theirs.next()));
    }

    private static boolean sameEntries(Map<?, ?> one, Map<?, ?> other) {
        Map<?, ?> theirs = other instanceof TermMap ? other : TermMap.copyOf(other);
        return one.size() == other.size()
                && one.entrySet().stream().allMatch(entry -> same(entry.getValue(), theirs.get(entry.getKey())));
    }

    public static int hash(@Nullable Object value) {
        return Long.hashCode(wideHash(value));
    }

    private static long wideHash(@Nullable Object value) {
        return switch (normalize(value)) {
            case null -> 0;
            case Long number -> mix(SEED, number);
            case Double number -> mix(SEED + 1, Double.doubleToLongBits(number));
            case BigInteger number -> wideHash(number.toByteArray());
            case Atom atom -> mix(wideHash(atom.name()), 1);
            case Tuple tuple -> mix(wideHash(tuple.elements()), 2);
            case byte[] bytes -> {
                long hash = SEED + 2;
                for (byte part : bytes) {
                    hash = mix(hash, part);
                }
                yield hash;
            }
            case List<?> list -> {
                long hash = SEED + 3;
                for (Object element : list) {
                    hash = mix(hash, wideHash(element));
                }
                yield hash;
            }
            case Map<?, ?> map ->
                map.entrySet().stream()
                        .mapToLong(entry -> mix(mix(SEED, wideHash(entry.getKey())), wideHash(entry.getValue())))
                        .sum();
            case Object other -> mix(SEED + 4, other.hashCode());
        };
    }

    private static long mix(long hash, long part) {
        long mixed = (hash ^ part) * 0x9E37_79B9_7F4A_7C15L;
        mixed = (mixed ^ mixed >>> 32) * 0xD6E8_FEB8_6659_FD93L;
        return mixed ^ mixed >>> 29;
    }

    /**
     * Returns the value as it would come back from Erlang. The elements of a tuple, a list or a map are not converted.
     */
    static @Nullable Object normalize(@Nullable Object value) {
        return switch (value) {
            case null -> null;
            case String text -> text.getBytes(UTF_8);
            case Integer number -> number.longValue();
            case Short number -> number.longValue();
            case Byte number -> number.longValue();
            case Float number -> number.doubleValue();
            case BigInteger number when number.bitLength() < Long.SIZE -> number.longValue();
            case Atom(String name) when name.equals("true") || name.equals("false") -> name.equals("true");
            default -> value;
        };
    }
}
