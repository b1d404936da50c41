package io.actorboot.io;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;

/**
 * A client has connected. To write, send to the connection; to close it, send it an exit signal. A handler that throws
 * a {@link CallRejectedException} refuses the client, and then gets no {@link Disconnected}.
 *
 * @param connection the connection, which is a meta-process of the process that gets this
 * @param info who has connected, and to what
 */
public record Connected(ActorRef connection, ConnectionInfo info) {}
