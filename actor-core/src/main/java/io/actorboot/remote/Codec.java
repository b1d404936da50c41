package io.actorboot.remote;

/**
 * Serializes values for the network in a format of your own. Register a codec with
 * {@link Network#register(Class, Codec)} or {@link NetworkSpec#withCodec}.
 *
 * <p>A codec must be thread-safe, and {@link #decode} must not block. If a method throws, only the affected message is
 * refused.
 */
public interface Codec<T> {

    /** Serializes a value that is sent to another node. */
    byte[] encode(T value) throws Exception;

    /** Deserializes a value from bytes that have come from another node. */
    T decode(byte[] bytes) throws Exception;
}
