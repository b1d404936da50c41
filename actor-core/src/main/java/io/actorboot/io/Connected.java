package io.actorboot.io;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;

/**
 * Tells a process that a connection is open. To write to the connection, send a message to its ref. To close the
 * connection, pass its ref to {@link io.actorboot.ActorNode#exit}.
 *
 * <p>If a server has accepted the connection, the handler of this message can refuse the client by throwing a
 * {@link CallRejectedException}. The process then gets no {@link Disconnected}.
 *
 * @param connection the connection, which is a meta-process and closes when its owner ends. If a server has accepted
 *     the connection, the owner is the process that gets this message. If the connection was started with
 *     {@code spawnMeta}, as for an {@link ExternalProgram}, the owner is the process that has spawned it.
 * @param info details of the connection, such as the addresses of its two ends
 */
public record Connected(ActorRef connection, ConnectionInfo info) {}
