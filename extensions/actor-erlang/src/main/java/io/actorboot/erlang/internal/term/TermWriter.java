package io.actorboot.erlang.internal.term;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Cast;
import io.actorboot.erlang.Tuple;
import io.actorboot.spi.ContractCall;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Encodes one value as a term, in the shortest form, as Erlang itself does. It throws {@link BadTermException} for a
 * value that has no term or exceeds a limit.
 */
final class TermWriter {

    private static final List<EncodedTerm> ZEROS = Stream.of(0.0, -0.0)
            .map(zero -> new EncodedTerm(ByteBuffer.allocate(9)
                    .put((byte) Tags.FLOAT)
                    .putDouble(zero)
                    .array()))
            .toList();

    private static final int MAX_BYTE_LIST_LENGTH = 0xFFFF;

    private final ByteBuf out = Unpooled.buffer(64);
    private final RecordRegistry records;
    private final int maxSize;
    private int depth;

    private TermWriter(RecordRegistry records, int maxSize) {
        this.records = records;
        this.maxSize = maxSize;
    }

    static EncodedTerm encode(@Nullable Object value, RecordRegistry records, int maxSize) {
        TermWriter writer = new TermWriter(records, maxSize);
        try {
            writer.term(value);
            return new EncodedTerm(ByteBufUtil.getBytes(writer.out));
        } catch (IllegalArgumentException e) {
            throw new BadTermException(String.valueOf(e.getMessage()));
        } finally {
            writer.out.release();
        }
    }

    static void reverse(byte[] bytes) {
        for (int left = 0; left < bytes.length / 2; left++) {
            int right = bytes.length - 1 - left;
            byte held = bytes[left];
            bytes[left] = bytes[right];
            bytes[right] = held;
        }
    }

    private void term(@Nullable Object value) {
        if (++depth > TermCodec.MAX_DEPTH + 1) {
            throw new BadTermException("it is nested more than " + TermCodec.MAX_DEPTH + " deep, or holds itself");
        }
        switch (value instanceof String text ? utf8(text) : TermEquality.normalize(value)) {
            case null -> term(TermConversions.UNDEFINED);
            case Long number -> integer(number);
            case BigInteger number -> bigInteger(number);
            case Double number -> floatingPoint(number);
            case Boolean bool -> atom(bool.toString());
            case Atom atom -> atom(atom.name());
            case Enum<?> constant -> term(new Atom(TermConversions.atomOf(constant)));
            case byte[] bytes -> binary(bytes);
            case EncodedTerm encoded -> raw(encoded.bytes());
            case Tuple tuple -> tuple(tuple.elements());
            case Cast cast -> tuple(List.of(new Atom("$gen_cast"), cast.message()));
            case Optional<?> optional -> term(optional.orElse(null));
            case Collection<?> list -> list(new ArrayList<>(list), List.of());
            case ImproperList list -> list(list.elements(), list.tail());
            case Map<?, ?> map -> map(map);
            case ActorRef ref -> address(ref.address());
            case Address address -> address(address);
            case ErlangReference reference -> reference(reference);
            case Object other -> record(other);
        }
        depth--;
        checkSize(0);
    }

    private void checkSize(int more) {
        if ((long) out.writerIndex() + more > maxSize) {
            throw new BadTermException("it is larger than the limit of " + maxSize + " bytes");
        }
    }

    private void raw(byte[] bytes) {
        checkSize(bytes.length);
        out.writeBytes(bytes);
    }

    private void binary(byte[] bytes) {
        out.writeByte(Tags.BINARY).writeInt(bytes.length);
        raw(bytes);
    }

    private static byte[] utf8(String text) {
        if (text.codePoints().anyMatch(c -> c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE)) {
            throw new BadTermException("a text in it has half a surrogate pair, which UTF-8 cannot hold");
        }
        return text.getBytes(UTF_8);
    }

    private void integer(long number) {
        if (number >= 0 && number <= 0xFF) {
            out.writeByte(Tags.SMALL_INTEGER).writeByte((int) number);
        } else if (number == (int) number) {
            out.writeByte(Tags.INTEGER).writeInt((int) number);
        } else {
            bigInteger(BigInteger.valueOf(number));
        }
    }

    private void bigInteger(BigInteger number) {
        byte[] signed = number.abs().toByteArray();
        byte[] digits = Arrays.copyOfRange(signed, signed[0] == 0 ? 1 : 0, signed.length);
        reverse(digits);
        tagAndSize(digits.length, Tags.SMALL_BIG, Tags.LARGE_BIG);
        out.writeBoolean(number.signum() < 0);
        raw(digits);
    }

    private void tagAndSize(int size, int small, int large) {
        if (size <= 0xFF) {
            out.writeByte(small).writeByte(size);
        } else {
            out.writeByte(large).writeInt(size);
        }
    }

    private void floatingPoint(double number) {
        if (!Double.isFinite(number)) {
            throw new BadTermException("Erlang has no float for " + number);
        }
        out.writeByte(Tags.FLOAT).writeDouble(number);
    }

    private void atom(String name) {
        byte[] bytes = utf8(name);
        if (bytes.length <= 0xFF) {
            out.writeByte(Tags.SMALL_ATOM).writeByte(bytes.length);
        } else {
            out.writeByte(Tags.ATOM).writeShort(bytes.length);
        }
        out.writeBytes(bytes);
    }

    private void tuple(List<? extends @Nullable Object> elements) {
        tagAndSize(elements.size(), Tags.SMALL_TUPLE, Tags.LARGE_TUPLE);
        elements.forEach(this::term);
    }

    private void list(List<? extends @Nullable Object> elements, Object tail) {
        if (elements.isEmpty() && tail instanceof List) {
            out.writeByte(Tags.NIL);
        } else if (tail instanceof List
                && elements.size() <= MAX_BYTE_LIST_LENGTH
                && elements.stream().allMatch(TermWriter::isByte)) {
            out.writeByte(Tags.BYTE_LIST).writeShort(elements.size());
            elements.forEach(element -> out.writeByte(((Number) requireNonNull(element)).intValue()));
        } else {
            out.writeByte(Tags.LIST).writeInt(elements.size());
            elements.forEach(this::term);
            term(tail);
        }
    }

    private static boolean isByte(@Nullable Object value) {
        return value instanceof Number
                && TermEquality.normalize(value) instanceof Long number
                && number >= 0
                && number <= 0xFF;
    }

    /** Writes a map. Duplicate keys are refused here, because Erlang would close the connection if it received them. */
    private void map(Map<?, ?> map) {
        int sizeAt = out.writeByte(Tags.MAP).writerIndex();
        out.writeInt(0);
        Set<EncodedTerm> keys = new HashSet<>();
        map.forEach((key, value) -> {
            int start = out.writerIndex();
            term(key);
            if (!keys.add(new EncodedTerm(ByteBufUtil.getBytes(out, start, out.writerIndex() - start)))) {
                throw new BadTermException("two keys of a map in it are the same term");
            }
            term(value);
        });
        if (!(map instanceof TermMap) && keys.containsAll(ZEROS)) {
            // A map that came from Erlang with both keys shows that the peer's release accepts them.
            throw new BadTermException("a map in it has the keys 0.0 and -0.0, which are the same term before OTP 27");
        }
        out.setInt(sizeAt, keys.size());
    }

    private void address(Address address) {
        ErlangReference alias = ErlangReference.ofAlias(address);
        if (alias != null) {
            reference(alias);
        } else if (address instanceof Address.Pid pid) {
            out.writeByte(Tags.PID);
            atom(pid.node());
            out.writeInt(PidNumbers.numberOf(pid.id()))
                    .writeInt(PidNumbers.serialOf(pid.id()))
                    .writeInt((int) pid.incarnation());
        } else if (address instanceof Address.Name name) {
            tuple(List.of(new Atom(name.name()), new Atom(name.node())));
        } else {
            throw new BadTermException("Erlang has no address for a key. Send the pid of its process.");
        }
    }

    private void reference(ErlangReference reference) {
        out.writeByte(Tags.REFERENCE).writeShort(reference.words().size());
        atom(reference.node());
        out.writeInt((int) reference.creation());
        reference.words().forEach(out::writeInt);
    }

    private void record(Object value) {
        if (value instanceof ContractCall) {
            throw new BadTermException(
                    "Erlang knows no contracts. Call with a tuple, or a record marked with @ErlangRecord.");
        }
        if (!records.isRegistered(value.getClass())) {
            throw new BadTermException(value.getClass().getName() + " has no Erlang term. "
                    + (value instanceof Record
                            ? "Mark it with @ErlangRecord, and register it."
                            : "Send numbers, text, atoms, lists, maps, tuples or marked records."));
        }
        RecordMapper mapper = RecordMapper.of(value.getClass());
        List<@Nullable Object> elements = mapper.valuesOf(value);
        elements.addFirst(mapper.tag);
        tuple(elements);
    }
}
