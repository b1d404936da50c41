package io.actorboot.erlang.internal.term;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import java.nio.ByteBuffer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What reading and writing terms needs of a node. Safe on any thread.
 *
 * @param refs makes the ref of an address
 * @param maxSize of a term, in bytes, also once it is decompressed
 */
public record TermCodec(Function<Address, ActorRef> refs, RecordRegistry records, int maxSize) {

    static final int MAX_DEPTH = 256;

    /** Throws {@link BadTermException}. */
    public EncodedTerm encode(@Nullable Object value) {
        return TermWriter.encode(value, records, maxSize);
    }

    /** For the protocol's own words around what has been checked already. */
    public EncodedTerm encodeUnlimited(Object value) {
        return TermWriter.encode(value, records, Integer.MAX_VALUE - 1_024);
    }

    /** Reads from the buffer's position, where a term begins, with or without the version before it. */
    public TermReader reader(ByteBuffer bytes) {
        return new TermReader(new TermInput(bytes, maxSize), this);
    }

    /** Reads bytes that hold exactly one term. */
    public Object decode(byte[] bytes) {
        return reader(ByteBuffer.wrap(bytes)).begin().readLast();
    }
}
