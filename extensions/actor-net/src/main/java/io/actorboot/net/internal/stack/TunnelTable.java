package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.internal.wire.Frames;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Network;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The tunnels that one connection carries. A tunnel is a link of another connection that is relayed through this
 * connection.
 *
 * <p>Each tunnel has a number. The lowest bit of the number is set in the frames of the side that opened the tunnel, so
 * the two sides can choose numbers independently. This class is thread-safe.
 */
final class TunnelTable {

    private static final int MAX_TUNNELS = 1_024;
    private static final int MAX_REASON = 8_192;

    private final NativeConnection carrier;
    private final AtomicLong numbers = new AtomicLong();
    private final ConcurrentMap<Long, TunnelHandler> handlers = new ConcurrentHashMap<>();
    private volatile @Nullable String closeReason;

    TunnelTable(NativeConnection carrier) {
        this.carrier = carrier;
    }

    /** Allocates a tunnel that this side will open. */
    Tunnel newTunnel() {
        return new Tunnel(this, 2 * numbers.incrementAndGet() + 1);
    }

    private void attach(Tunnel tunnel, TunnelHandler handler) {
        handlers.put(tunnel.number(), handler);
        // This method writes the map and then reads the reason. closeAll() does the opposite, so no tunnel is missed.
        String reason = closeReason;
        if (reason != null) {
            closeAll(reason);
        }
    }

    /** Returns whether any tunnel ends on this node, as opposed to being relayed by it. */
    boolean hasLocalLinks() {
        return !handlers.isEmpty() && handlers.values().stream().anyMatch(TunnelPipe.class::isInstance);
    }

    void closeAll(String reason) {
        closeReason = reason;
        for (Long number : handlers.keySet()) {
            TunnelHandler handler = handlers.remove(number);
            if (handler != null) {
                handler.onClosed(reason);
            }
        }
    }

    void onFrame(int type, ByteReader content) {
        long number = content.varint() ^ 1;
        if (type == Frames.TUNNEL_OPEN) {
            if (number % 2 != 0 || handlers.containsKey(number)) {
                throw new ProtocolViolationException("it has opened a tunnel under a number that is not free");
            }
            onOpen(new Tunnel(this, number), content.u8(), content.text(255));
            return;
        }
        TunnelHandler handler = type == Frames.TUNNEL_CLOSE ? handlers.remove(number) : handlers.get(number);
        if (handler == null) {
            return; // this side has already closed the tunnel
        }
        switch (type) {
            case Frames.TUNNEL_DATA -> handler.onData(content.raw(content.remaining()));
            case Frames.TUNNEL_CREDIT -> handler.onCredit(content.count(Integer.MAX_VALUE, "a tunnel's credit"));
            default -> handler.onClosed(SafeText.sanitize(content.text(MAX_REASON)));
        }
    }

    private void onOpen(Tunnel tunnel, int hops, String target) {
        NativeStack stack = carrier.stack;
        if (handlers.size() >= MAX_TUNNELS) {
            tunnel.sendClose(
                    stack.nodeName + " has " + MAX_TUNNELS + " tunnels with " + carrier.peer.name() + " already");
        } else if (!target.equals(stack.nodeName)) {
            TunnelRelay.relay(carrier, tunnel, target, hops);
        } else if (stack.host.spec().mode() != Network.Mode.ENABLED) {
            tunnel.sendClose(stack.nodeName + " is hidden, and accepts nothing");
        } else {
            TunnelPipe pipe = new TunnelPipe(stack, tunnel, carrier.peer.name());
            tunnel.attach(pipe);
            pipe.execute(() -> stack.connectionAcceptor.accept(pipe, Acceptor.defaults(), carrier.accepted()));
        }
    }

    /** Handles the incoming frames of one tunnel. Its methods must not block. */
    interface TunnelHandler {

        void onData(byte[] bytes);

        /** Called when the far end has consumed this many more bytes. */
        void onCredit(int bytes);

        void onClosed(String reason);
    }

    /** Sends the frames of one tunnel. They all use the same link, so they stay in order. */
    record Tunnel(TunnelTable table, long number) {

        void attach(TunnelHandler handler) {
            table.attach(this, handler);
        }

        void open(TunnelHandler handler, int hops, String target) {
            attach(handler);
            send(Frames.TUNNEL_OPEN, header().u8(hops).text(target));
        }

        void sendData(byte[] bytes, int offset, int length) {
            send(Frames.TUNNEL_DATA, header().raw(bytes, offset, length));
        }

        void sendCredit(int bytes) {
            send(Frames.TUNNEL_CREDIT, header().varint(bytes));
        }

        void close(String reason) {
            if (table.handlers.remove(number) != null) {
                sendClose(reason);
            }
        }

        void sendClose(String reason) {
            send(Frames.TUNNEL_CLOSE, header().text(SafeText.sanitize(reason)));
        }

        private ByteWriter header() {
            return new ByteWriter(16).varint(number);
        }

        private void send(int type, ByteWriter content) {
            table.carrier.sendFrame(type, content, number / 2);
        }
    }
}
