package io.actorboot.spi.transport;

import org.jspecify.annotations.Nullable;

/** A request from another node that decides in which form its reply goes back. */
public interface ShapedReply {

    /** Returns what is sent in place of the handler's reply. If this method throws, the caller gets the exception. */
    @Nullable
    Object shape(@Nullable Object reply);
}
