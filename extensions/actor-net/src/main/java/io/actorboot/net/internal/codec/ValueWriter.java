package io.actorboot.net.internal.codec;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.transport.Peer;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;

/** Encodes one value after another, for one thread at a time. After a failure it must be dropped. */
public final class ValueWriter {

    final Peer peer;
    int exceptionDepth;

    private final Types types;
    private final Bytes bytes = new Bytes(256);
    private final JsonGenerator cbor = Cbor.FACTORY.createGenerator(ObjectWriteContext.empty(), new Sink());
    private final List<Definition> used = new ArrayList<>();
    private final BitSet usedNumbers = new BitSet();
    private int limit;

    public ValueWriter(Types types, Peer peer) {
        this.types = types;
        this.peer = peer;
    }

    /** The result is valid until the next call. It throws {@link BadMessageException}. */
    public Bytes encode(@Nullable Object value, int maxBytes) {
        bytes.clear();
        used.clear();
        usedNumbers.clear();
        limit = maxBytes;
        try {
            write(value, Object.class);
            cbor.flush();
            return bytes;
        } catch (Exception | LinkageError e) {
            throw Cbor.explain(e, "encoding");
        }
    }

    /** The types in the last value. */
    public List<Definition> used() {
        return used;
    }

    /** A value in a primitive place needs no type. */
    void write(@Nullable Object value, Class<?> declared) throws Exception {
        if (value == null) {
            cbor.writeNull();
        } else if (value instanceof String text) {
            cbor.writeString(text);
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
        Shape shape = types.shapeOf(value, declared);
        Definition definition = shape.definition();
        if (!usedNumbers.get(definition.number())) {
            usedNumbers.set(definition.number());
            used.add(definition);
        }
        cbor.writeStartArray();
        cbor.writeNumber(definition.number());
        shape.write(value, this);
        cbor.writeEndArray();
    }

    /** Stops a huge value early. */
    private final class Sink extends OutputStream {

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
