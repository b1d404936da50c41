package io.actorboot.spi;

import java.util.Map;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** A type of publisher, besides the JDK's own, that can be the reply to a caller on another node. */
public interface StreamType {

    /** Returns the name by which the other node finds this type. */
    String name();

    /**
     * Converts a reply, or returns null if the reply is not of this type.
     *
     * @param context the {@linkplain MessageContext#export exported context} that the call has come with
     */
    Flow.@Nullable Publisher<?> toFlow(Object reply, Map<String, String> context);

    /** Converts a publisher to this type. */
    Object fromFlow(Flow.Publisher<?> publisher);
}
