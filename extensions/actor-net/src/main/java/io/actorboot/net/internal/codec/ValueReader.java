package io.actorboot.net.internal.codec;

import io.actorboot.net.internal.bytes.Cursor;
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
 * Decodes the values of one link, for one thread at a time. It keeps one parser, since making one costs more than a
 * small message does. It sets no memory aside for a length that it is only told.
 */
public final class ValueReader {

    /** A parser counts its values in an int, and fails on the one at which that wraps. */
    private static final int PARSER_LIFE = 1 << 16;

    final Peer peer;

    private final Types types;
    private final Source source = new Source();
    private @Nullable Incoming[] incoming = new Incoming[64];
    private JsonParser cbor = newParser();
    private int decoded;

    public ValueReader(Types types, Peer peer) {
        this.types = types;
        this.peer = peer;
    }

    private JsonParser newParser() {
        return Cbor.FACTORY.createParser(ObjectReadContext.empty(), source);
    }

    public void define(Definition definition) {
        if (definition.number() >= incoming.length) {
            incoming = Arrays.copyOf(
                    incoming, Math.max(definition.number() + 1, Math.min(2 * incoming.length, Definition.MAX_TYPES)));
        }
        incoming[definition.number()] = new Incoming(definition);
    }

    /**
     * Reads all that is left at the cursor. It throws {@link BadMessageException}, and can be used again after that.
     */
    public @Nullable Object decode(Cursor in, Class<?> declared) {
        if (++decoded % PARSER_LIFE == 0) {
            cbor = newParser();
        }
        source.offer(in);
        try {
            Object value = next(declared);
            if (source.available() > 0 || cbor.releaseBuffered(OutputStream.nullOutputStream()) > 0) {
                throw new BadMessageException("it has bytes after its end.");
            }
            return value;
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            source.release();
            cbor = newParser();
            throw Cbor.explain(e, "decoding");
        } finally {
            source.release();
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
            return primitive(declared);
        }
        Object value = switch (cbor.currentToken()) {
            case VALUE_NULL -> null;
            case VALUE_STRING -> cbor.getString();
            case VALUE_NUMBER_INT -> cbor.getIntValue();
            case VALUE_NUMBER_FLOAT -> cbor.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> cbor.getBooleanValue();
            case VALUE_EMBEDDED_OBJECT -> cbor.getBinaryValue();
            case START_ARRAY -> typed(declared);
            default -> throw new BadMessageException("it has a CBOR map, which the format does not use.");
        };
        if (value != null && !declared.isInstance(value)) {
            throw new BadMessageException(
                    "it has a " + value.getClass().getName() + " in the place of a " + declared.getName() + ".");
        }
        return value;
    }

    private Object primitive(Class<?> type) {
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

    private Object typed(Class<?> declared) throws Exception {
        int number = cbor.nextToken() == JsonToken.VALUE_NUMBER_INT ? cbor.getIntValue() : -1;
        Incoming type = number >= 0 && number < incoming.length ? incoming[number] : null;
        if (type == null) {
            throw new BadMessageException("it uses a type that the sender has not defined.");
        }
        Shape shape = type.shape;
        return (shape != null ? shape : resolve(type)).read(this, declared, type.layout);
    }

    /** A failure is not remembered: the type may be registered later. */
    private Shape resolve(Incoming type) {
        Definition theirs = type.definition;
        Shape shape = types.named(theirs.name());
        if (shape == null) {
            throw new BadMessageException(
                    theirs.name() + " is not registered at the receiver. Mark it @RemoteMessage in a "
                            + "package that is scanned, or register it there.");
        }
        if (shape.definition().kind() != theirs.kind()) {
            throw new BadMessageException("the two nodes define " + theirs.name() + " differently: it is "
                    + theirs.kind() + " at the sender and " + shape.definition().kind() + " at the receiver.");
        }
        type.layout = shape.match(theirs);
        type.shape = shape;
        return shape;
    }

    private static final class Incoming {

        final Definition definition;
        int[] layout = new int[0];

        @Nullable
        Shape shape;

        Incoming(Definition definition) {
            this.definition = definition;
        }
    }

    /** Gives the parser one value's bytes, and then an end that it should never get to. */
    private static final class Source extends InputStream {

        private static final byte[] NOTHING = {};

        private byte[] array = NOTHING;
        private int at;
        private int end;

        void offer(Cursor in) {
            array = in.array();
            at = in.position();
            end = at + in.remaining();
        }

        void release() {
            array = NOTHING;
            at = 0;
            end = 0;
        }

        @Override
        public int available() {
            return end - at;
        }

        @Override
        public int read() {
            return at < end ? array[at++] & 0xFF : -1;
        }

        @Override
        public int read(byte[] into, int offset, int length) {
            if (at == end) {
                return -1;
            }
            int count = Math.min(length, end - at);
            System.arraycopy(array, at, into, offset, count);
            at += count;
            return count;
        }
    }
}
