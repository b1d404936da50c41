package io.actorboot.net;

import io.actorboot.ActorRef;
import java.net.InetSocketAddress;

/**
 * A {@link UdpSocket} has received a datagram.
 *
 * @param socket the socket, to which an answer is sent as a {@link Datagram}
 * @param from the address that it claims to come from
 * @param bytes all of it, which is the receiver's to keep
 */
@SuppressWarnings("ArrayRecordComponent") // a copy for each would cost more than it guards
public record DatagramReceived(ActorRef socket, InetSocketAddress from, byte[] bytes) {}
