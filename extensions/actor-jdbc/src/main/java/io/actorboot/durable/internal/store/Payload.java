package io.actorboot.durable.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * The content of a stored message.
 *
 * @param type the name of its class, or of its contract's method
 * @param size the length of its JSON
 * @param body its JSON, or null if that is large and has not been read yet
 * @param context the sender's identity and trace, as JSON, or an empty string
 */
public record Payload(String type, int size, @Nullable String body, String context) {

    /** A query for many messages leaves out the bodies that are longer than this. */
    public static final int SMALL = 4 << 10;

    public Payload(String type, String body, String context) {
        this(type, body.length(), body, context);
    }
}
