package io.actorboot.net;

import static java.util.Objects.requireNonNull;

import java.net.InetSocketAddress;

/**
 * A message that tells a {@link UdpSocket} to send a datagram. If the socket cannot send the datagram, the socket
 * counts the failure and logs it at a limited rate.
 *
 * @param to the destination, which must be a resolved address
 * @param bytes the datagram's content. Do not change the array after you have sent the message
 */
@SuppressWarnings("ArrayRecordComponent") // a copy for each would cost more than it guards
public record Datagram(InetSocketAddress to, byte[] bytes) {

    /** Checks that the address and the content are not null. */
    public Datagram {
        requireNonNull(to, "to");
        requireNonNull(bytes, "bytes");
    }
}
