package io.actorboot.net;

import io.actorboot.Request;
import java.net.InetSocketAddress;

/**
 * A request for the address to which a {@link TcpListener} or a {@link UdpSocket} is bound. Call the ref of the
 * listener or the socket with this request. If you have asked for port 0, the reply tells you which port was chosen.
 */
public record LocalAddress() implements Request<InetSocketAddress> {}
