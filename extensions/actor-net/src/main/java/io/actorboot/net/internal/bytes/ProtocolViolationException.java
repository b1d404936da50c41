package io.actorboot.net.internal.bytes;

/** The other side has violated the protocol, so nothing more that it sends can be trusted. */
public final class ProtocolViolationException extends RuntimeException {

    public ProtocolViolationException(String message) {
        super(message, null, false, false);
    }
}
