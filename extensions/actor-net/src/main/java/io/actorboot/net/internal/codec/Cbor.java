package io.actorboot.net.internal.codec;

import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.remote.BadMessageException;
import java.lang.reflect.InvocationTargetException;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.util.JsonRecyclerPools;
import tools.jackson.dataformat.cbor.CBORFactory;

/**
 * Configures Jackson's streaming CBOR. Data binding is not used, so no annotation can cause a class to be loaded by
 * name.
 */
final class Cbor {

    /** The nesting limit. Each record, collection or boxed value inside another value adds one level. */
    static final int MAX_DEPTH = 128;

    static final CBORFactory FACTORY = CBORFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MAX_DEPTH)
                    .maxStringLength(Integer.MAX_VALUE) // the message size limit applies instead
                    .build())
            .streamWriteConstraints(
                    StreamWriteConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
            .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
            .build();

    private Cbor() {}

    /** Converts a failure to encode or decode a value. The message completes a sentence, and is safe to log. */
    static BadMessageException toBadMessage(Throwable thrown, String operation) {
        Throwable cause =
                thrown instanceof InvocationTargetException && thrown.getCause() != null ? thrown.getCause() : thrown;
        String text = switch (cause) {
            case BadMessageException badMessage -> String.valueOf(badMessage.getMessage());
            case StreamConstraintsException limit
            when String.valueOf(limit.getMessage()).contains("nesting") ->
                "it is nested more than " + MAX_DEPTH + " deep, or contains itself.";
            case JacksonException malformed -> "it is not valid CBOR: " + malformed.getOriginalMessage();
            case Throwable lazy
            when lazy.getClass().getName().equals("org.hibernate.LazyInitializationException") ->
                "it has a collection of an entity that has not been loaded. " + Advice.SEND_A_RECORD;
            default -> operation + " it threw " + cause;
        };
        return new BadMessageException(SafeText.sanitize(text));
    }
}
