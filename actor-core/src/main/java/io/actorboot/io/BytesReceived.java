package io.actorboot.io;

import io.actorboot.ActorRef;

/**
 * The other end has sent bytes.
 *
 * @param connection the connection
 * @param bytes one whole message, which is the receiver's to keep
 */
@SuppressWarnings("ArrayRecordComponent") // a copy for each read would cost more than it guards
public record BytesReceived(ActorRef connection, byte[] bytes) {}
