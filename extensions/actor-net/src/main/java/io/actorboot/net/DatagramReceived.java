package io.actorboot.net;

import io.actorboot.ActorRef;
import java.net.InetSocketAddress;

/**
 * The message that a {@link UdpSocket} sends to its target for each datagram that arrives.
 *
 * @param socket the socket's ref. To answer, send a {@link Datagram} to this ref
 * @param from the sender's address as the datagram states it. The address is not verified
 * @param bytes the whole content of the datagram. The receiver may keep the array
 */
@SuppressWarnings("ArrayRecordComponent") // a copy for each would cost more than it guards
public record DatagramReceived(ActorRef socket, InetSocketAddress from, byte[] bytes) {}
