package io.actorboot.erlang;

import static java.util.Objects.requireNonNull;

import io.actorboot.RemoteMessage;

/**
 * A message of {@code gen_server:cast}. When an Erlang process casts to an actor, the actor's {@code onMessage}
 * receives a {@code Cast}. To cast to an Erlang process, send a {@code Cast} to the process.
 *
 * @param message the term that is cast, which a {@code gen_server} receives in {@code handle_cast}
 */
@RemoteMessage("actorboot.erlang.Cast")
public record Cast(Object message) {

    /** Checks that the message is not null. */
    public Cast {
        requireNonNull(message, "message");
    }
}
