package io.actorboot.io;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;

/**
 * Tells a process that a connection is open. To write to the connection, send a message to its ref. To close the
 * connection, send an exit signal to its ref.
 *
 * <p>If a server has accepted the connection, the handler of this message can refuse the client by throwing a
 * {@link CallRejectedException}. The process then gets no {@link Disconnected}.
 *
 * @param connection the connection, which is a meta-process. If a process has spawned the connection, that process owns
 *     it. Otherwise the process that gets this message owns the connection.
 * @param info details of the connection, such as the addresses of its two ends
 */
public record Connected(ActorRef connection, ConnectionInfo info) {}
