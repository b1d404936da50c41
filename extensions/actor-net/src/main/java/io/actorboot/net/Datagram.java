package io.actorboot.net;

import static java.util.Objects.requireNonNull;

import java.net.InetSocketAddress;

/**
 * Send it to a {@link UdpSocket} to have it sent. One that cannot be is counted, and logged at a limited rate.
 *
 * @param to a resolved address
 * @param bytes its content, which must not be changed afterwards
 */
@SuppressWarnings("ArrayRecordComponent") // a copy for each would cost more than it guards
public record Datagram(InetSocketAddress to, byte[] bytes) {

    /** Makes one. */
    public Datagram {
        requireNonNull(to, "to");
        requireNonNull(bytes, "bytes");
    }
}
