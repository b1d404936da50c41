package io.actorboot.spi;

/** Says that a text cannot be the key of a keyed actor. A key often comes from a request, which is then at fault. */
public final class InvalidKeyException extends IllegalArgumentException {

    /** Makes an exception whose message does not repeat the key. */
    public InvalidKeyException(String message) {
        super(message);
    }
}
