package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;

import io.actorboot.spi.transport.HandleToken;

/** A reply or a publisher. It stays on its node, and a ticket crosses in its place. */
final class HandleShape extends Shape {

    HandleShape() {
        super("handle");
    }

    @Override
    void write(Object value, ValueWriter out) throws Exception {
        out.write(out.peer.export(value), HandleToken.class);
    }

    @Override
    Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception {
        HandleToken ticket = (HandleToken) requireNonNull(in.next(HandleToken.class));
        in.end();
        return in.peer.restore(ticket);
    }
}
