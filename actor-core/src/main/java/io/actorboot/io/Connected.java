package io.actorboot.io;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;

/**
 * A connection is open. To write, send to it; to close it, send it an exit signal. If a server has accepted it, a
 * handler that throws a {@link CallRejectedException} refuses the client, and then gets no {@link Disconnected}.
 *
 * @param connection the connection, which is a meta-process of the process that has spawned it, or else gets this
 * @param info who has connected, and to what
 */
public record Connected(ActorRef connection, ConnectionInfo info) {}
