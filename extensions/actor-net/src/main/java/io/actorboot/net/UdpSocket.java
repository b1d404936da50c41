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
 * A UDP socket for {@link ActorContext#spawnMeta}, which throws if it cannot be bound. It delivers each {@link
 * DatagramReceived}, and sends each {@link Datagram}. While its target is behind, it drops datagrams and counts them.
 * Immutable, and can be spawned any number of times.
 */
public final class UdpSocket implements MetaProcess {

    private final InetSocketAddress address;
    private final @Nullable ActorRef target;

    private UdpSocket(InetSocketAddress address, @Nullable ActorRef target) {
        this.address = address;
        this.target = target;
    }

    /** Returns one at an address of this machine. Port 0 picks a free one, which {@link LocalAddress} asks for. */
    public static UdpSocket on(String host, int port) {
        return new UdpSocket(TcpOptions.addressOf(host, port), null);
    }

    /** Returns a copy whose datagrams go to a process or a pool on this node, in place of the owner. */
    public UdpSocket withTarget(ActorRef other) {
        return new UdpSocket(address, requireNonNull(other, "target"));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        MetaSpi.of(ctx).become(new UdpEndpoint(address, target));
    }
}
