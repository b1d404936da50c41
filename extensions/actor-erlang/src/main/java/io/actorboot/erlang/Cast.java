package io.actorboot.erlang;

import static java.util.Objects.requireNonNull;

import io.actorboot.RemoteMessage;

/**
 * What {@code gen_server:cast} sends. It reaches {@code onMessage} like this, and sending one to an Erlang process
 * casts to it.
 *
 * @param message what {@code handle_cast} takes
 */
@RemoteMessage("actorboot.erlang.Cast")
public record Cast(Object message) {

    /** Checks that there is a message. */
    public Cast {
        requireNonNull(message, "message");
    }
}
