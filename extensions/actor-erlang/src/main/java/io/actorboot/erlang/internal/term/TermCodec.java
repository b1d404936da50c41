package io.actorboot.erlang.internal.term;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import java.nio.ByteBuffer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Encodes and decodes terms with the settings of one node. Thread-safe.
 *
 * @param refs returns the ref for an address
 * @param maxSize the largest size of a term in bytes, which also applies after decompression
 */
public record TermCodec(Function<Address, ActorRef> refs, RecordRegistry records, int maxSize) {

    static final int MAX_DEPTH = 256;

    /** Encodes a value. Throws {@link BadTermException} if the value has no term or is too large. */
    public EncodedTerm encode(@Nullable Object value) {
        return TermWriter.encode(value, records, maxSize);
    }

    /**
     * Encodes without the size limit. Use it for the protocol's own terms, whose contents have already been checked.
     */
    public EncodedTerm encodeUnlimited(Object value) {
        return TermWriter.encode(value, records, Integer.MAX_VALUE - 1_024);
    }

    /** Returns a reader for the term that begins at the buffer's position, with or without a version byte. */
    public TermReader reader(ByteBuffer bytes) {
        return new TermReader(new TermInput(bytes, maxSize), this);
    }

    /** Reads bytes that hold exactly one term. */
    public Object decode(byte[] bytes) {
        return reader(ByteBuffer.wrap(bytes)).begin().readLast();
    }

    /** Converts a value of the protocol to the form that users get, as if it had arrived from Erlang. */
    public Object toUserForm(Object value) {
        return decode(encodeUnlimited(value).bytes());
    }
}
