package io.actorboot.remote;

/**
 * An encoding of the application's own. It must be safe on any thread, and {@link #decode} must not block. What it
 * throws refuses that one message.
 */
public interface Codec<T> {

    /** Turns a value into bytes. */
    byte[] encode(T value) throws Exception;

    /** Turns the bytes, which come from another node, into a value. */
    T decode(byte[] bytes) throws Exception;
}
