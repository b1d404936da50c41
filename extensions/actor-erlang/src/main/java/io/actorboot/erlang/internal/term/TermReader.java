package io.actorboot.erlang.internal.term;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import java.math.BigInteger;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the terms of one message. It throws {@link BadTerm}, and nothing else, whatever the bytes are. */
public final class TermReader {

    private static final int OBJECT_BYTES = 64;
    private static final int SLOT_BYTES = 8;
    private static final int LARGEST_BIG = 1 << 27;
    private static final List<Long> BYTES = LongStream.range(0, 256).boxed().toList();

    private final Input in;
    private final TermCodec codec;

    /** Whether what is read is for the protocol, and not for users. */
    private boolean isRaw;

    private int depth;

    TermReader(Input in, TermCodec codec) {
        this.in = in;
        this.codec = codec;
    }

    /** Passes the version, if that is next, and expands what is compressed. */
    public TermReader begin() {
        if (in.peek() == Tags.VERSION) {
            in.skip(1);
        }
        if (in.peek() == Tags.COMPRESSED) {
            in.skip(1);
            in.decompress();
        }
        return this;
    }

    /** The next term, with each pid as an address, each reference as a {@link Reference}, and no records. */
    public Object raw() {
        return read(true);
    }

    /** The next term as users get it. Nothing may follow it. */
    public Object last() {
        Object term = read(false);
        if (in.remaining() > 0) {
            throw new BadTerm(in.remaining() + " bytes follow the term");
        }
        return term;
    }

    /**
     * Reads all but the last element of a tuple of this size, raw, if the first is an atom or a reference and the test
     * takes it. Otherwise it reads nothing, and returns no element.
     */
    public List<Object> opening(int size, Predicate<Object> first) {
        int start = in.position();
        if (in.remaining() > 2
                && in.u8() == Tags.SMALL_TUPLE
                && in.u8() == size
                && (isAtom(in.peek()) || in.peek() == Tags.REFERENCE)) {
            Object lead = raw();
            if (first.test(lead)) {
                return Stream.concat(Stream.of(lead), Stream.generate(this::raw).limit(size - 2))
                        .toList();
            }
        }
        in.returnTo(start);
        return List.of();
    }

    /** Runs a look ahead, and then returns to where it was. */
    public <T> T peek(Supplier<T> look) {
        int start = in.position();
        try {
            return look.get();
        } finally {
            in.returnTo(start);
        }
    }

    private Object read(boolean raw) {
        isRaw = raw;
        depth = 0;
        return term();
    }

    private Object term() {
        int start = in.position();
        int tag = in.u8();
        if (tag == Tags.SMALL_INTEGER || tag == Tags.NIL) {
            in.spend(SLOT_BYTES);
            return tag == Tags.NIL ? List.of() : BYTES.get(in.u8());
        }
        in.spend(tag == Tags.INTEGER || tag == Tags.FLOAT ? OBJECT_BYTES / 2 : OBJECT_BYTES);
        if (++depth > TermCodec.MAX_DEPTH) {
            throw new BadTerm("it is nested more than " + TermCodec.MAX_DEPTH + " deep");
        }
        Object term = known(tag);
        depth--;
        return term != null ? term : new Encoded(in.since(start));
    }

    /** Null for a term that has been passed, and is opaque. */
    private @Nullable Object known(int tag) {
        return switch (tag) {
            case Tags.INTEGER -> (long) in.i32();
            case Tags.SMALL_BIG -> big(in.u8());
            case Tags.LARGE_BIG -> big(in.count());
            case Tags.FLOAT -> finite(Double.longBitsToDouble(in.i64()));
            case Tags.FLOAT_AS_TEXT -> floatAsText();
            case Tags.ATOM, Tags.SMALL_ATOM, Tags.LATIN_ATOM, Tags.SMALL_LATIN_ATOM -> Likeness.plain(atom(tag));
            case Tags.BINARY -> in.take(in.count());
            case Tags.BYTE_LIST -> new ByteList(in.take(in.u16()));
            case Tags.LIST -> list();
            case Tags.SMALL_TUPLE -> tuple(in.u8());
            case Tags.LARGE_TUPLE -> tuple(in.count());
            case Tags.MAP -> map();
            case Tags.PID -> pid();
            case Tags.REFERENCE -> reference();
            default -> {
                passOpaque(tag);
                yield null;
            }
        };
    }

    private void passOpaque(int tag) {
        switch (tag) {
            case Tags.BIT_STRING -> {
                int length = in.count();
                int bits = in.u8();
                require(length == 0 ? bits == 0 : bits >= 1 && bits <= 8, "a bit string has a wrong number of bits");
                in.skip(length);
            }
            case Tags.PORT, Tags.LARGE_PORT -> {
                atom(in.u8());
                in.skip(tag == Tags.PORT ? 8 : 12);
            }
            case Tags.EXPORT -> {
                atom(in.u8());
                atom(in.u8());
                require(term() instanceof Long, "a fun has no arity");
            }
            case Tags.FUN -> {
                int start = in.position();
                in.skip(25); // its size, arity, checksum and index
                passRaw(4L + in.count()); // its module, two numbers and pid, and then its free variables
                in.correctSizeAt(start); // OTP 23 and 24 may send a wrong one, and no release reads it
            }
            case Tags.NATIVE_RECORD -> {
                int fields = in.count();
                in.skip(1);
                passRaw(2 + 2L * fields);
            }
            default -> throw new BadTerm("no term begins with the byte " + tag);
        }
    }

    private void passRaw(long count) {
        boolean before = isRaw;
        isRaw = true;
        for (long i = 0; i < count; i++) {
            term();
        }
        isRaw = before;
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new BadTerm(problem);
        }
    }

    private Object big(int length) {
        int sign = in.u8();
        require(sign <= 1 && length <= LARGEST_BIG, "an integer has a wrong sign or size");
        byte[] digits = in.take(length);
        TermWriter.reverse(digits);
        return requireNonNull(Likeness.plain(new BigInteger(sign == 0 ? 1 : -1, digits)));
    }

    private static Double finite(double number) {
        require(Double.isFinite(number), "a float is not finite");
        return number;
    }

    private Double floatAsText() {
        try {
            return finite(Double.parseDouble(new String(in.take(31), ISO_8859_1)));
        } catch (NumberFormatException e) {
            throw new BadTerm("a float is no number");
        }
    }

    private static boolean isAtom(int tag) {
        return tag == Tags.ATOM || tag == Tags.SMALL_ATOM || tag == Tags.LATIN_ATOM || tag == Tags.SMALL_LATIN_ATOM;
    }

    private Atom atom(int tag) {
        require(isAtom(tag), "something else stands where an atom must");
        byte[] bytes = in.take(tag == Tags.ATOM || tag == Tags.LATIN_ATOM ? in.u16() : in.u8());
        try {
            return new Atom(
                    tag == Tags.ATOM || tag == Tags.SMALL_ATOM
                            ? Conversions.text(bytes)
                            : new String(bytes, ISO_8859_1));
        } catch (IllegalArgumentException e) {
            throw new BadTerm("an atom is too long, or not UTF-8");
        }
    }

    /** The list grows as the terms come, since each level of nesting may claim all the bytes that are left. */
    private List<Object> terms(int count) {
        List<Object> terms = new ArrayList<>(Math.min(count, 16));
        for (int i = 0; i < count; i++) {
            terms.add(term());
        }
        return terms;
    }

    private @Nullable Object list() {
        List<Object> elements = terms(in.count());
        Object tail = term();
        if (tail instanceof List<?> rest) {
            in.spend((long) SLOT_BYTES * rest.size());
            elements.addAll(rest);
            return List.copyOf(elements);
        }
        return isRaw ? new Improper(elements, tail) : null;
    }

    private Object tuple(int size) {
        List<Object> elements = terms(size);
        return isRaw ? new Tuple(elements) : codec.records().lift(elements);
    }

    private Object map() {
        int size = in.count();
        in.spend(2L * OBJECT_BYTES);
        TermMap map = new TermMap();
        for (int i = 0; i < size; i++) {
            in.spend(OBJECT_BYTES);
            require(map.add(term(), term()), "a map has the same key twice");
        }
        return map;
    }

    /** That of a node which is not distributed has the creation 0, and can be reached by nobody. */
    private @Nullable Object pid() {
        String node = atom(in.u8()).name();
        long id = Pids.join(in.i32(), in.i32());
        Address.Pid pid = new Address.Pid(node, in.u32(), id);
        in.spend(2L * OBJECT_BYTES);
        if (isRaw) {
            return pid;
        }
        return pid.incarnation() == 0 ? null : codec.refs().apply(pid);
    }

    private @Nullable Object reference() {
        int length = in.u16();
        require(length >= 1 && length <= Reference.MOST_WORDS, "a reference has a wrong length");
        String node = atom(in.u8()).name();
        Reference reference = new Reference(
                node, in.u32(), Stream.generate(in::i32).limit(length).toList());
        in.spend(2L * OBJECT_BYTES);
        if (isRaw) {
            return reference;
        }
        Address alias = reference.asAlias();
        return alias == null ? null : codec.refs().apply(alias);
    }

    /** A list of small integers, such as most strings. */
    private static final class ByteList extends AbstractList<Object> implements RandomAccess {

        private final byte[] bytes;

        ByteList(byte[] bytes) {
            this.bytes = bytes;
        }

        @Override
        public Object get(int index) {
            return BYTES.get(bytes[index] & 0xFF);
        }

        @Override
        public int size() {
            return bytes.length;
        }
    }
}
