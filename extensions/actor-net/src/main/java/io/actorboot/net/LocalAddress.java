package io.actorboot.net;

import io.actorboot.Request;
import java.net.InetSocketAddress;

/**
 * Call a {@link TcpListener} or a {@link UdpSocket} with it to learn where that is bound, and so which port 0 has
 * become.
 */
public record LocalAddress() implements Request<InetSocketAddress> {}
