package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.net.internal.wire.Frames;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Network;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The links of other connections that pass through this one. A tunnel is known by a number, whose lowest bit is set in
 * the frames of the side that has opened it. Safe on any thread.
 */
final class Tunnels {

    private static final int MAX_TUNNELS = 1_024;
    private static final int MAX_REASON = 8_192;

    private final NativeConnection carrier;
    private final AtomicLong numbers = new AtomicLong();
    private final ConcurrentMap<Long, End> ends = new ConcurrentHashMap<>();
    private volatile @Nullable String closedBecause;

    Tunnels(NativeConnection carrier) {
        this.carrier = carrier;
    }

    /** A tunnel that is to be opened by this side. */
    Tunnel next() {
        return new Tunnel(this, 2 * numbers.incrementAndGet() + 1);
    }

    private void attach(Tunnel tunnel, End end) {
        ends.put(tunnel.number(), end);
        // Read after the put, and closeAll() does the two in the other order.
        String reason = closedBecause;
        if (reason != null) {
            closeAll(reason);
        }
    }

    /** Whether any tunnel ends on this node. */
    boolean hasOwnLinks() {
        return ends.values().stream().anyMatch(TunnelPipe.class::isInstance);
    }

    void closeAll(String reason) {
        closedBecause = reason;
        for (Long number : ends.keySet()) {
            End end = ends.remove(number);
            if (end != null) {
                end.closed(reason);
            }
        }
    }

    void frame(int type, Cursor content) {
        long number = content.varint() ^ 1;
        if (type == Frames.TUNNEL_OPEN) {
            if (number % 2 != 0 || ends.containsKey(number)) {
                throw new Malformed("it has opened a tunnel under a number that is not free");
            }
            opened(new Tunnel(this, number), content.u8(), content.text(255));
            return;
        }
        End end = type == Frames.TUNNEL_CLOSE ? ends.remove(number) : ends.get(number);
        if (end == null) {
            return; // this side has closed it meanwhile
        }
        switch (type) {
            case Frames.TUNNEL_DATA -> end.data(content.raw(content.remaining()));
            case Frames.TUNNEL_CREDIT -> end.credit(content.count(Integer.MAX_VALUE, "a tunnel's credit"));
            default -> end.closed(Texts.safe(content.text(MAX_REASON)));
        }
    }

    private void opened(Tunnel tunnel, int hops, String target) {
        NativeStack stack = carrier.stack;
        if (ends.size() >= MAX_TUNNELS) {
            tunnel.refuse(stack.nodeName + " has " + MAX_TUNNELS + " tunnels with " + carrier.peer.name() + " already");
        } else if (!target.equals(stack.nodeName)) {
            Splice.relay(carrier, tunnel, target, hops);
        } else if (stack.host.spec().mode() != Network.Mode.ENABLED) {
            tunnel.refuse(stack.nodeName + " is hidden, and accepts nothing");
        } else {
            TunnelPipe pipe = new TunnelPipe(stack, tunnel, carrier.peer.name());
            tunnel.attach(pipe);
            pipe.execute(() -> stack.doorway.enter(pipe, Acceptor.defaults(), carrier.accepted()));
        }
    }

    /** What a tunnel's frames are for on this node. Its methods must not block. */
    interface End {

        void data(byte[] bytes);

        /** The far end has taken this many more bytes. */
        void credit(int bytes);

        void closed(String reason);
    }

    /** The way to write to one tunnel. All its frames take the same link. */
    record Tunnel(Tunnels table, long number) {

        void attach(End end) {
            table.attach(this, end);
        }

        void open(End end, int hops, String target) {
            attach(end);
            send(Frames.TUNNEL_OPEN, head().u8(hops).text(target));
        }

        void data(byte[] bytes, int offset, int length) {
            send(Frames.TUNNEL_DATA, head().raw(bytes, offset, length));
        }

        void credit(int bytes) {
            send(Frames.TUNNEL_CREDIT, head().varint(bytes));
        }

        void close(String reason) {
            if (table.ends.remove(number) != null) {
                refuse(reason);
            }
        }

        void refuse(String reason) {
            send(Frames.TUNNEL_CLOSE, head().text(Texts.safe(reason)));
        }

        private Bytes head() {
            return new Bytes(16).varint(number);
        }

        private void send(int type, Bytes content) {
            table.carrier.sendFrame(type, content, number / 2);
        }
    }
}
