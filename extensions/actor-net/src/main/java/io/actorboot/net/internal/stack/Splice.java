package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.net.internal.wire.Frames;
import io.actorboot.remote.Flag;
import io.actorboot.remote.NodeRoute;
import io.actorboot.spi.transport.Connection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One direction of a tunnel that this node relays. It passes frames on without reading them. */
final class Splice implements Tunnels.End {

    private final Tunnels.Tunnel from;
    private final Tunnels.Tunnel to;

    /** What has gone on in this direction and in the other, without being credited. */
    private final AtomicLong onward;

    private final AtomicLong back;

    private Splice(Tunnels.Tunnel from, Tunnels.Tunnel to, AtomicLong onward, AtomicLong back) {
        this.from = from;
        this.to = to;
        this.onward = onward;
        this.back = back;
    }

    static void relay(NativeConnection origin, Tunnels.Tunnel incoming, String target, int hops) {
        NativeStack stack = origin.stack;
        String refusal = null;
        if (!origin.accepted().has(Flag.RELAY)) {
            refusal = stack.nodeName + " does not accept RELAY from " + origin.peer.name();
        } else if (hops < 1) {
            refusal = "the hop limit has run out at " + stack.nodeName;
        } else if (nextHop(stack, target) instanceof NativeConnection next) {
            Tunnels.Tunnel outgoing = next.tunnels.next();
            AtomicLong there = new AtomicLong();
            AtomicLong back = new AtomicLong();
            incoming.attach(new Splice(incoming, outgoing, there, back));
            outgoing.open(new Splice(outgoing, incoming, back, there), hops - 1, target);
        } else {
            refusal = stack.nodeName + " has no way to relay to it";
        }
        if (refusal != null) {
            stack.doorway.warn("to relay to " + Texts.safe(target), refusal);
            incoming.refuse(refusal);
        }
    }

    /** Straight there, unless all that this node has is a proxy route. */
    private static @Nullable Connection nextHop(NativeStack stack, String target) {
        NativeConnection present = stack.connections.get(target);
        List<NodeRoute> routes;
        try {
            routes = stack.routesTo(target);
        } catch (IllegalArgumentException malformed) {
            return null;
        }
        boolean straight = (present != null && present.isLinked())
                || routes.stream().anyMatch(route -> route.relay().isEmpty());
        return stack.host.use(routes.stream()
                .flatMap(route -> route.relay().stream())
                .filter(relay -> !straight && !relay.equals(stack.nodeName))
                .findFirst()
                .orElse(target));
    }

    @Override
    public void data(byte[] bytes) {
        if (bytes.length > Frames.PIECE || onward.addAndGet(bytes.length) > TunnelPipe.MAX_UNCREDITED) {
            from.close("it has sent past its window");
            closed("the far end has sent past its window");
        } else {
            to.data(bytes, 0, bytes.length);
        }
    }

    @Override
    public void credit(int bytes) {
        back.updateAndGet(before -> Math.max(0, before - bytes));
        to.credit(bytes);
    }

    @Override
    public void closed(String reason) {
        to.close(reason);
    }
}
