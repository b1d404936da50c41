package io.actorboot.net.internal.bytes;

/** The other side does not keep to the protocol, so nothing more from it can be trusted. */
public final class Malformed extends RuntimeException {

    public Malformed(String message) {
        super(message, null, false, false);
    }
}
