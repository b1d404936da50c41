package io.actorboot.spi;

import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** A type of publisher, besides the JDK's own, that can be the reply to a caller on another node. */
public interface StreamType {

    /** Returns the name by which the other node finds this type. */
    String name();

    /** Converts a reply, or returns null if the reply is not of this type. It runs on the thread that replies. */
    Flow.@Nullable Publisher<?> toFlow(Object reply);

    /** Converts a publisher to this type. */
    Object fromFlow(Flow.Publisher<?> publisher);
}
