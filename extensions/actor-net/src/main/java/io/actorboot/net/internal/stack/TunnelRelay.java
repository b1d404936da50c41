package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.internal.wire.Frames;
import io.actorboot.remote.Flag;
import io.actorboot.remote.NodeRoute;
import io.actorboot.spi.transport.Connection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One direction of a tunnel that this node relays. It forwards the frames without decoding their data. */
final class TunnelRelay implements TunnelTable.TunnelHandler {

    private final TunnelTable.Tunnel from;
    private final TunnelTable.Tunnel to;

    /** The bytes that have been forwarded but not yet credited, in this direction and in the opposite direction. */
    private final AtomicLong uncreditedForward;

    private final AtomicLong uncreditedBackward;

    private TunnelRelay(
            TunnelTable.Tunnel from,
            TunnelTable.Tunnel to,
            AtomicLong uncreditedForward,
            AtomicLong uncreditedBackward) {
        this.from = from;
        this.to = to;
        this.uncreditedForward = uncreditedForward;
        this.uncreditedBackward = uncreditedBackward;
    }

    static void relay(NativeConnection origin, TunnelTable.Tunnel incoming, String target, int hops) {
        NativeStack stack = origin.stack;
        String refusal = null;
        if (!origin.accepted().has(Flag.RELAY)) {
            refusal = stack.nodeName + " does not accept RELAY from " + origin.peer.name();
        } else if (hops < 1) {
            refusal = "the hop limit has run out at " + stack.nodeName;
        } else if (nextHop(stack, target) instanceof NativeConnection next) {
            TunnelTable.Tunnel outgoing = next.tunnels.newTunnel();
            AtomicLong uncreditedForward = new AtomicLong();
            AtomicLong uncreditedBackward = new AtomicLong();
            incoming.attach(new TunnelRelay(incoming, outgoing, uncreditedForward, uncreditedBackward));
            outgoing.open(new TunnelRelay(outgoing, incoming, uncreditedBackward, uncreditedForward), hops - 1, target);
        } else {
            refusal = stack.nodeName + " has no way to relay to it";
        }
        if (refusal != null) {
            stack.connectionAcceptor.warnRefused("to relay to " + SafeText.sanitize(target), refusal);
            incoming.sendClose(refusal);
        }
    }

    /** Returns the connection to the target itself, unless this node has only a proxy route to the target. */
    private static @Nullable Connection nextHop(NativeStack stack, String target) {
        NativeConnection existing = stack.connections.get(target);
        List<NodeRoute> routes;
        try {
            routes = stack.routesTo(target);
        } catch (IllegalArgumentException malformed) {
            return null;
        }
        boolean direct = (existing != null && existing.isLinked())
                || routes.stream().anyMatch(route -> route.relay().isEmpty());
        return stack.host.connectionTo(routes.stream()
                .flatMap(route -> route.relay().stream())
                .filter(relay -> !direct && !relay.equals(stack.nodeName))
                .findFirst()
                .orElse(target));
    }

    @Override
    public void onData(byte[] bytes) {
        if (bytes.length > Frames.FRAGMENT_SIZE
                || uncreditedForward.addAndGet(bytes.length) > TunnelPipe.MAX_UNCREDITED) {
            from.close("it has sent past its window");
            onClosed("the far end has sent past its window");
        } else {
            to.sendData(bytes, 0, bytes.length);
        }
    }

    @Override
    public void onCredit(int bytes) {
        uncreditedBackward.updateAndGet(before -> Math.max(0, before - bytes));
        to.sendCredit(bytes);
    }

    @Override
    public void onClosed(String reason) {
        to.close(reason);
    }
}
