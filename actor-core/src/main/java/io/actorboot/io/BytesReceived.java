package io.actorboot.io;

import io.actorboot.ActorRef;

/**
 * Tells a process that bytes have arrived on a connection.
 *
 * @param connection the connection that the bytes came from
 * @param bytes one {@linkplain Framing frame}, or one whole WebSocket message. The receiver may keep the array.
 */
@SuppressWarnings("ArrayRecordComponent") // a copy for each read would cost more than it guards
public record BytesReceived(ActorRef connection, byte[] bytes) {}
