package io.actorboot.net;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.internal.socket.TcpOptions;
import io.actorboot.net.internal.socket.UdpEndpoint;
import io.actorboot.spi.MetaSpi;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A UDP socket for actors. Start the socket with {@link ActorContext#spawnMeta}, which throws if the socket cannot bind
 * its address.
 *
 * <p>For each datagram that arrives, the socket sends a {@link DatagramReceived} to its target. By default, the target
 * is the process that has spawned the socket. If too many datagrams are waiting for the target, the socket drops
 * further datagrams and counts them. To send a datagram, send a {@link Datagram} to the socket's ref.
 *
 * <p>Immutable. You can spawn the same instance any number of times.
 */
public final class UdpSocket implements MetaProcess {

    private final InetSocketAddress address;
    private final @Nullable ActorRef target;

    private UdpSocket(InetSocketAddress address, @Nullable ActorRef target) {
        this.address = address;
        this.target = target;
    }

    /**
     * Returns a socket that binds the given address of this machine when you spawn it. Port 0 chooses a free port. To
     * find out which port was chosen, call the socket's ref with {@link LocalAddress}.
     */
    public static UdpSocket on(String host, int port) {
        return new UdpSocket(TcpOptions.addressOf(host, port), null);
    }

    /**
     * Returns a copy that sends the received datagrams to the given process or pool, which must be on this node. By
     * default, the datagrams go to the process that spawns the socket.
     */
    public UdpSocket withTarget(ActorRef other) {
        return new UdpSocket(address, requireNonNull(other, "target"));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        MetaSpi.of(ctx).become(new UdpEndpoint(address, target));
    }
}
