package io.actorboot.net.internal.codec;

import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.transport.Peer;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;

/** Encodes values one after another. Only one thread at a time may use it, and it must be discarded after a failure. */
public final class ValueWriter {

    /**
     * Counts the additions to the format. A peer of revision 0 is sent a plain map or set in place of a special one,
     * and the general form of Spring's rejections in place of their own classes.
     */
    public static final long REVISION = 1;

    final Peer peer;
    int exceptionDepth;

    private final TypeRegistry types;
    private final ByteWriter bytes = new ByteWriter(256);
    private final JsonGenerator cbor =
            Cbor.FACTORY.createGenerator(ObjectWriteContext.empty(), new LimitedOutputStream());
    private final List<TypeDefinition> usedTypes = new ArrayList<>();
    private final BitSet usedNumbers = new BitSet();
    private int limit;
    private long peerRevision = REVISION;

    public ValueWriter(TypeRegistry types, Peer peer) {
        this.types = types;
        this.peer = peer;
    }

    public void setPeerRevision(long revision) {
        peerRevision = revision;
    }

    /** Encodes a value, or throws {@link BadMessageException}. The result is valid until the next call. */
    public ByteWriter encode(@Nullable Object value, int maxBytes) {
        bytes.clear();
        usedTypes.clear();
        usedNumbers.clear();
        limit = maxBytes;
        try {
            write(value, Object.class);
            cbor.flush();
            return bytes;
        } catch (Exception | LinkageError e) {
            throw Cbor.toBadMessage(e, "encoding");
        }
    }

    /** Returns the types that occur in the last encoded value. */
    public List<TypeDefinition> usedTypes() {
        return usedTypes;
    }

    /** Writes a value. If the declared type is primitive, no type number is written. */
    void write(@Nullable Object value, Class<?> declared) throws Exception {
        if (value == null) {
            cbor.writeNull();
        } else if (value instanceof String text) {
            if (SafeText.isWellFormed(text)) {
                cbor.writeString(text);
            } else {
                writeTyped(text, declared);
            }
        } else if (value instanceof Integer number) {
            cbor.writeNumber(number.intValue());
        } else if (value instanceof Boolean flag) {
            cbor.writeBoolean(flag);
        } else if (value instanceof Double number) {
            cbor.writeNumber(number.doubleValue());
        } else if (value instanceof byte[] array) {
            cbor.writeBinary(array);
        } else if (!declared.isPrimitive()) {
            writeTyped(value, declared);
        } else if (value instanceof Float number) {
            cbor.writeNumber(number.floatValue());
        } else {
            cbor.writeNumber(value instanceof Character letter ? (long) letter : ((Number) value).longValue());
        }
    }

    private void writeTyped(Object value, Class<?> declared) throws Exception {
        TypeSerializer serializer = types.serializerFor(value, declared, peerRevision > 0);
        TypeDefinition definition = serializer.definition();
        if (!usedNumbers.get(definition.number())) {
            usedNumbers.set(definition.number());
            usedTypes.add(definition);
        }
        cbor.writeStartArray();
        cbor.writeNumber(definition.number());
        serializer.write(value, this);
        cbor.writeEndArray();
    }

    /** Fails as soon as the output exceeds the size limit, so that a huge value is not encoded in full. */
    private final class LimitedOutputStream extends OutputStream {

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] array, int offset, int length) {
            if (length > limit - bytes.size()) {
                throw new BadMessageException("it is over the limit of " + limit
                        + " bytes. Send it in parts, or raise actor.network.max-message-size on both nodes.");
            }
            bytes.raw(array, offset, length);
        }
    }
}
