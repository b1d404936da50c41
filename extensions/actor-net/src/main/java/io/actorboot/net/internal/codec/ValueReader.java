package io.actorboot.net.internal.codec;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.transport.Peer;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;

/**
 * Decodes the values of one link. Only one thread at a time may use it.
 *
 * <p>The parser is reused, because creating a parser costs more than decoding a small message. Memory is allocated only
 * for bytes that have arrived, never for a length that the peer has merely announced.
 */
public final class ValueReader {

    /** A parser counts its values in an int and fails when the count overflows, so it is replaced regularly. */
    private static final int MAX_VALUES_PER_PARSER = 1 << 16;

    /**
     * A parser keeps its last array and its text buffer, so it is also replaced after a value that is larger than this.
     */
    private static final int MAX_RETAINED_BYTES = 64 << 10;

    final Peer peer;

    private final TypeRegistry types;
    private final ValueInputStream source = new ValueInputStream();
    private @Nullable RemoteType[] remoteTypes = new RemoteType[64];
    private JsonParser cbor = newParser();
    private int decoded;

    public ValueReader(TypeRegistry types, Peer peer) {
        this.types = types;
        this.peer = peer;
    }

    private JsonParser newParser() {
        return Cbor.FACTORY.createParser(ObjectReadContext.empty(), source);
    }

    public void define(TypeDefinition definition) {
        if (definition.number() >= remoteTypes.length) {
            remoteTypes = Arrays.copyOf(
                    remoteTypes,
                    Math.max(definition.number() + 1, Math.min(2 * remoteTypes.length, TypeDefinition.MAX_TYPES)));
        }
        remoteTypes[definition.number()] = new RemoteType(definition);
    }

    /**
     * Decodes all remaining bytes as one value. On bad input it throws {@link BadMessageException}, and this reader
     * remains usable.
     */
    public @Nullable Object decode(ByteReader in, Class<?> declared) {
        if (++decoded % MAX_VALUES_PER_PARSER == 0) {
            cbor = newParser();
        }
        boolean keepsParser = in.remaining() <= MAX_RETAINED_BYTES;
        source.setInput(in);
        try {
            Object value = next(declared);
            if (source.available() > 0 || cbor.releaseBuffered(OutputStream.nullOutputStream()) > 0) {
                throw new BadMessageException("it has bytes after its end.");
            }
            return value;
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            keepsParser = false;
            throw Cbor.toBadMessage(e, "decoding");
        } finally {
            source.release();
            if (!keepsParser) {
                cbor = newParser();
            }
        }
    }

    /** Moves to the next item. Returns false at the end of the array. */
    boolean advance() {
        JsonToken token = cbor.nextToken();
        if (token == null) {
            throw endsTooSoon();
        }
        return token != JsonToken.END_ARRAY;
    }

    private static BadMessageException endsTooSoon() {
        return new BadMessageException("it ends too soon.");
    }

    @Nullable
    Object next(Class<?> declared) throws Exception {
        if (!advance()) {
            throw endsTooSoon();
        }
        return current(declared);
    }

    void skip() {
        if (!advance()) {
            throw endsTooSoon();
        }
        cbor.skipChildren();
    }

    void end() {
        if (advance()) {
            throw new BadMessageException("a value has more items than its type.");
        }
    }

    @Nullable
    Object current(Class<?> declared) throws Exception {
        if (declared.isPrimitive()) {
            return readPrimitive(declared);
        }
        Object value = switch (cbor.currentToken()) {
            case VALUE_NULL -> null;
            case VALUE_STRING -> cbor.getString();
            case VALUE_NUMBER_INT -> cbor.getIntValue();
            case VALUE_NUMBER_FLOAT -> cbor.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> cbor.getBooleanValue();
            case VALUE_EMBEDDED_OBJECT -> cbor.getBinaryValue();
            case START_ARRAY -> readTyped(declared);
            default -> throw new BadMessageException("it has a CBOR map, which the format does not use.");
        };
        if (value != null && !declared.isInstance(value)) {
            throw new BadMessageException(
                    "it has a " + value.getClass().getName() + " in the place of a " + declared.getName() + ".");
        }
        return value;
    }

    private Object readPrimitive(Class<?> type) {
        if (type == long.class) {
            return cbor.getLongValue();
        } else if (type == int.class) {
            return cbor.getIntValue();
        } else if (type == boolean.class) {
            return cbor.getBooleanValue();
        } else if (type == double.class) {
            return cbor.getDoubleValue();
        } else if (type == float.class) {
            return cbor.getFloatValue();
        } else if (type == short.class) {
            return cbor.getShortValue();
        } else if (type == byte.class) {
            return cbor.getByteValue();
        }
        return (char) cbor.getIntValue();
    }

    private Object readTyped(Class<?> declared) throws Exception {
        int number = cbor.nextToken() == JsonToken.VALUE_NUMBER_INT ? cbor.getIntValue() : -1;
        RemoteType type = number >= 0 && number < remoteTypes.length ? remoteTypes[number] : null;
        if (type == null) {
            throw new BadMessageException("it uses a type that the sender has not defined.");
        }
        TypeSerializer serializer = type.serializer;
        return (serializer != null ? serializer : resolve(type)).read(this, declared, type.layout);
    }

    /** A failure is not cached, because the type may be registered later. */
    private TypeSerializer resolve(RemoteType type) {
        TypeDefinition remote = type.definition;
        TypeSerializer serializer = types.serializerNamed(remote.name());
        if (serializer == null) {
            throw new BadMessageException(
                    remote.name() + " is not registered at the receiver. Mark it @RemoteMessage in a "
                            + "package that is scanned, or register it there.");
        }
        if (serializer.definition().kind() != remote.kind()) {
            throw new BadMessageException(
                    "the two nodes define " + remote.name() + " differently: it is " + remote.kind()
                            + " at the sender and " + serializer.definition().kind() + " at the receiver.");
        }
        type.layout = serializer.matchFields(remote);
        type.serializer = serializer;
        return serializer;
    }

    /** A type that the sender has defined. It is matched with a local serializer on first use. */
    private static final class RemoteType {

        final TypeDefinition definition;
        int[] layout = new int[0];

        @Nullable
        TypeSerializer serializer;

        RemoteType(TypeDefinition definition) {
            this.definition = definition;
        }
    }

    /** Supplies the bytes of one value to the parser. The parser reaches the end of this stream only on bad input. */
    private static final class ValueInputStream extends InputStream {

        private static final byte[] EMPTY = {};

        private byte[] array = EMPTY;
        private int position;
        private int end;

        void setInput(ByteReader in) {
            array = in.array();
            position = in.position();
            end = position + in.remaining();
        }

        void release() {
            array = EMPTY;
            position = 0;
            end = 0;
        }

        @Override
        public int available() {
            return end - position;
        }

        @Override
        public int read() {
            return position < end ? array[position++] & 0xFF : -1;
        }

        @Override
        public int read(byte[] into, int offset, int length) {
            if (position == end) {
                return -1;
            }
            int count = Math.min(length, end - position);
            System.arraycopy(array, position, into, offset, count);
            position += count;
            return count;
        }
    }
}
