package io.actorboot.net.internal.codec;

import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.remote.BadMessageException;
import java.lang.reflect.InvocationTargetException;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.util.JsonRecyclerPools;
import tools.jackson.dataformat.cbor.CBORFactory;

/** Jackson's streaming CBOR. Its data binding is not used, so no annotation can have a class loaded by name. */
final class Cbor {

    /** Each record, collection and boxed value within another is one level. */
    static final int MAX_DEPTH = 128;

    static final CBORFactory FACTORY = CBORFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MAX_DEPTH)
                    .maxStringLength(Integer.MAX_VALUE) // the size of a message bounds it
                    .build())
            .streamWriteConstraints(
                    StreamWriteConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
            .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
            .build();

    private Cbor() {}

    /** What went wrong with a value, as the end of a sentence that is safe in a log. */
    static BadMessageException explain(Throwable thrown, String doing) {
        Throwable cause =
                thrown instanceof InvocationTargetException && thrown.getCause() != null ? thrown.getCause() : thrown;
        String text = switch (cause) {
            case BadMessageException own -> String.valueOf(own.getMessage());
            case StreamConstraintsException limit
            when String.valueOf(limit.getMessage()).contains("nesting") ->
                "it is nested more than " + MAX_DEPTH + " deep, or contains itself.";
            case JacksonException malformed -> "it is not valid CBOR: " + malformed.getOriginalMessage();
            default -> doing + " it threw " + cause;
        };
        return new BadMessageException(Texts.safe(text));
    }
}
