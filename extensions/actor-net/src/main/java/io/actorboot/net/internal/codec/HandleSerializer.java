package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;

import io.actorboot.spi.transport.HandleToken;

/**
 * Serializes a {@code Reply} or a {@code TopicPublisher}. The object stays on its node, and a token is sent instead.
 */
final class HandleSerializer extends TypeSerializer {

    HandleSerializer() {
        super("handle");
    }

    @Override
    void write(Object value, ValueWriter out) throws Exception {
        out.write(out.peer.export(value), HandleToken.class);
    }

    @Override
    Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception {
        HandleToken token = (HandleToken) requireNonNull(in.next(HandleToken.class));
        in.end();
        return in.peer.restore(token);
    }
}
