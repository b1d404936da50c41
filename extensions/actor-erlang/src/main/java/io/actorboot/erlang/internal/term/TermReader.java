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

/**
 * Decodes the terms of one message. Whatever the bytes are, it throws no exception but {@link BadTermException}.
 *
 * <p>The reader has two modes. Raw mode is for the protocol, and keeps pids and references as plain data. The other
 * mode is for users: it turns pids and aliases into refs, and tagged tuples into registered records. A term that has no
 * Java type is checked, skipped, and returned as an {@link EncodedTerm} that holds its bytes.
 */
public final class TermReader {

    private static final int OBJECT_BYTES = 64;
    private static final int SLOT_BYTES = 8;
    private static final int MAX_BIG_INTEGER_BYTES = 1 << 27;
    private static final List<Long> BYTES = LongStream.range(0, 256).boxed().toList();

    private final TermInput in;
    private final TermCodec codec;

    /** Whether the current term is read for the protocol and not for users. */
    private boolean isRaw;

    private int depth;

    TermReader(TermInput in, TermCodec codec) {
        this.in = in;
        this.codec = codec;
    }

    /** Skips the version byte if there is one, and decompresses the input if it is compressed. */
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

    /**
     * Reads the next term in raw mode. A pid becomes an address, a reference becomes an {@link ErlangReference}, and a
     * tuple never becomes a record.
     */
    public Object readRaw() {
        return read(true);
    }

    /** Reads the next term in the form that users get. It must be the last term of the input. */
    public Object readLast() {
        Object term = read(false);
        if (in.remaining() > 0) {
            throw new BadTermException(in.remaining() + " bytes follow the term");
        }
        return term;
    }

    /**
     * Reads the beginning of a tuple in raw mode. If the next term is a tuple of this size, and its first element is an
     * atom or a reference that passes the test, the method returns all elements but the last. Otherwise it consumes
     * nothing and returns an empty list.
     */
    public List<Object> readTuplePrefix(int size, Predicate<Object> first) {
        int start = in.position();
        if (in.remaining() > 2
                && in.u8() == Tags.SMALL_TUPLE
                && in.u8() == size
                && (isAtom(in.peek()) || in.peek() == Tags.REFERENCE)) {
            Object firstElement = readRaw();
            if (first.test(firstElement)) {
                return Stream.concat(
                                Stream.of(firstElement),
                                Stream.generate(this::readRaw).limit(size - 2))
                        .toList();
            }
        }
        in.resetTo(start);
        return List.of();
    }

    /** Runs code that reads ahead, and then restores the position. */
    public <T> T peek(Supplier<T> lookAhead) {
        int start = in.position();
        try {
            return lookAhead.get();
        } finally {
            in.resetTo(start);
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
            in.chargeHeap(SLOT_BYTES);
            return tag == Tags.NIL ? List.of() : BYTES.get(in.u8());
        }
        in.chargeHeap(tag == Tags.INTEGER || tag == Tags.FLOAT ? OBJECT_BYTES / 2 : OBJECT_BYTES);
        if (++depth > TermCodec.MAX_DEPTH) {
            throw new BadTermException("it is nested more than " + TermCodec.MAX_DEPTH + " deep");
        }
        Object term = decodeKnown(tag);
        depth--;
        return term != null ? term : new EncodedTerm(in.bytesSince(start));
    }

    /** Decodes a term with this tag. If the term has no Java type, the method skips it and returns null. */
    private @Nullable Object decodeKnown(int tag) {
        return switch (tag) {
            case Tags.INTEGER -> (long) in.i32();
            case Tags.SMALL_BIG -> bigInteger(in.u8());
            case Tags.LARGE_BIG -> bigInteger(in.readCount());
            case Tags.FLOAT -> finite(Double.longBitsToDouble(in.i64()));
            case Tags.FLOAT_AS_TEXT -> floatAsText();
            case Tags.ATOM, Tags.SMALL_ATOM, Tags.LATIN_ATOM, Tags.SMALL_LATIN_ATOM ->
                TermEquality.normalize(atom(tag));
            case Tags.BINARY -> in.readBytes(in.readCount());
            case Tags.BYTE_LIST -> new ByteList(in.readBytes(in.u16()));
            case Tags.LIST -> list();
            case Tags.SMALL_TUPLE -> tuple(in.u8());
            case Tags.LARGE_TUPLE -> tuple(in.readCount());
            case Tags.MAP -> map();
            case Tags.PID -> pid();
            case Tags.REFERENCE -> reference();
            default -> {
                skipOpaque(tag);
                yield null;
            }
        };
    }

    private void skipOpaque(int tag) {
        switch (tag) {
            case Tags.BIT_STRING -> {
                int length = in.readCount();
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
                in.skip(25); // Skip the size, arity, checksum and index.
                skipRaw(4L + in.readCount()); // Skip the module, two numbers, the pid, and the free variables.
                in.correctSizeAt(start); // OTP 23 and 24 may send a wrong size, and no release reads it.
            }
            case Tags.NATIVE_RECORD -> {
                int fields = in.readCount();
                in.skip(1);
                skipRaw(2 + 2L * fields);
            }
            default -> throw new BadTermException("no term begins with the byte " + tag);
        }
    }

    private void skipRaw(long count) {
        boolean before = isRaw;
        isRaw = true;
        for (long i = 0; i < count; i++) {
            term();
        }
        isRaw = before;
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new BadTermException(problem);
        }
    }

    private Object bigInteger(int length) {
        int sign = in.u8();
        require(sign <= 1 && length <= MAX_BIG_INTEGER_BYTES, "an integer has a wrong sign or size");
        byte[] digits = in.readBytes(length);
        TermWriter.reverse(digits);
        return requireNonNull(TermEquality.normalize(new BigInteger(sign == 0 ? 1 : -1, digits)));
    }

    private static Double finite(double number) {
        require(Double.isFinite(number), "a float is not finite");
        return number;
    }

    private Double floatAsText() {
        try {
            return finite(Double.parseDouble(new String(in.readBytes(31), ISO_8859_1)));
        } catch (NumberFormatException e) {
            throw new BadTermException("a float is no number");
        }
    }

    private static boolean isAtom(int tag) {
        return tag == Tags.ATOM || tag == Tags.SMALL_ATOM || tag == Tags.LATIN_ATOM || tag == Tags.SMALL_LATIN_ATOM;
    }

    private Atom atom(int tag) {
        require(isAtom(tag), "something else stands where an atom must");
        byte[] bytes = in.readBytes(tag == Tags.ATOM || tag == Tags.LATIN_ATOM ? in.u16() : in.u8());
        try {
            return new Atom(
                    tag == Tags.ATOM || tag == Tags.SMALL_ATOM
                            ? TermConversions.text(bytes)
                            : new String(bytes, ISO_8859_1));
        } catch (IllegalArgumentException e) {
            throw new BadTermException("an atom is too long, or not UTF-8");
        }
    }

    /**
     * Reads terms into a list that grows as they are decoded. The count cannot be used as the capacity, because each
     * level of nesting may claim all the remaining bytes.
     */
    private List<Object> terms(int count) {
        List<Object> terms = new ArrayList<>(Math.min(count, 16));
        for (int i = 0; i < count; i++) {
            terms.add(term());
        }
        return terms;
    }

    private @Nullable Object list() {
        List<Object> elements = terms(in.readCount());
        Object tail = term();
        if (tail instanceof List<?> rest) {
            in.chargeHeap((long) SLOT_BYTES * rest.size());
            elements.addAll(rest);
            return List.copyOf(elements);
        }
        return isRaw ? new ImproperList(elements, tail) : null;
    }

    private Object tuple(int size) {
        List<Object> elements = terms(size);
        return isRaw ? new Tuple(elements) : codec.records().recordOrTuple(elements);
    }

    private Object map() {
        int size = in.readCount();
        in.chargeHeap(2L * OBJECT_BYTES);
        TermMap map = new TermMap();
        for (int i = 0; i < size; i++) {
            in.chargeHeap(OBJECT_BYTES);
            require(map.add(term(), term()), "a map has the same key twice");
        }
        return map;
    }

    /**
     * Reads a pid. A pid of a node that is not distributed has the creation 0 and cannot be reached, so users get it as
     * an opaque term.
     */
    private @Nullable Object pid() {
        String node = atom(in.u8()).name();
        long id = PidNumbers.join(in.i32(), in.i32());
        Address.Pid pid = new Address.Pid(node, in.u32(), id);
        in.chargeHeap(2L * OBJECT_BYTES);
        if (isRaw) {
            return pid;
        }
        return pid.incarnation() == 0 ? null : codec.refs().apply(pid);
    }

    private @Nullable Object reference() {
        int length = in.u16();
        require(length >= 1 && length <= ErlangReference.MAX_WORDS, "a reference has a wrong length");
        String node = atom(in.u8()).name();
        ErlangReference reference = new ErlangReference(
                node, in.u32(), Stream.generate(in::i32).limit(length).toList());
        in.chargeHeap(2L * OBJECT_BYTES);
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
