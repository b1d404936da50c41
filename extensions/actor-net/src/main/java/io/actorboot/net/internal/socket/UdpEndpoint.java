package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.Datagram;
import io.actorboot.net.DatagramReceived;
import io.actorboot.net.LocalAddress;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.InboundFlow;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spi.io.ReadQuota;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import reactor.netty.udp.UdpServer;

/**
 * The meta-process of a UDP socket. It keeps reading even when the target is behind, because datagrams that the
 * operating system drops could not be counted.
 */
public final class UdpEndpoint implements MetaProcess {

    private static final int MAX_DATAGRAM_SIZE = 65_535;
    private static final int RECEIVE_BUFFER = 4 << 20;
    private static final int WRITE_BUFFER = 4 << 20;
    private static final int SMALL_BACKLOG = 64 << 10;

    /** The memory that a queued datagram uses in addition to its payload. */
    private static final int OVERHEAD = 128;

    /** Like {@link #OVERHEAD}, with Netty's buffer, promise and queue entry, which the memory budget counts too. */
    private static final int MEMORY_OVERHEAD = 512;

    private static final String NO_MEMORY = "the node's memory for clients and sockets is short";

    private final InetSocketAddress address;
    private final String route;
    private final @Nullable ActorRef target;
    private final AtomicLong bytesIn = new AtomicLong();
    private final AtomicLong bytesOut = new AtomicLong();
    private final AtomicLong queuedBytes = new AtomicLong();
    private @Nullable DropCounter dropped;
    private @Nullable DropCounter unsent;
    private @Nullable Channel channel;
    private @Nullable IoMemory memory;
    private @Nullable IoAccount account;

    public UdpEndpoint(InetSocketAddress address, @Nullable ActorRef target) {
        this.address = address;
        this.route = "the UDP socket at " + SocketRuntime.nameOf(address);
        this.target = target;
    }

    @Override
    public void onStart(MetaContext ctx) throws IOException {

        memory = SocketRuntime.of(ctx).memory;
        // The socket serves many peers, so it is never cut off: it counts all its datagrams as unhandled messages.
        account = memory.open(route, () -> {});
        try {
            bind(ctx, account);
        } catch (IOException | RuntimeException e) {
            account.close();
            throw e;
        }
    }

    /** A small datagram passes even when the budget is used up, as long as little waits in its direction. */
    private boolean budgetAdmits(int size, boolean littleWaits) {
        return (littleWaits && size <= ReadQuota.ALLOWANCE)
                || requireNonNull(memory).admits(route);
    }

    private void bind(MetaContext ctx, IoAccount charged) throws IOException {
        DropCounter drops = new DropCounter(ctx, "A datagram is dropped");
        dropped = drops;
        unsent = new DropCounter(ctx, "A datagram is not sent");
        InboundFlow inbound =
                new InboundFlow(ctx, target, charged, () -> {}, () -> drops.record("its target is not there"));
        BindFailure failure = new BindFailure();
        channel = PortBinding.bind(
                address,
                at -> UdpServer.create()
                        .runOn(SocketRuntime.of(ctx).loops, false)
                        .bindAddress(() -> at)
                        .option(ChannelOption.SO_REUSEADDR, false) // otherwise a second socket could take the datagrams
                        .option(ChannelOption.SO_BROADCAST, true)
                        .option(ChannelOption.SO_RCVBUF, RECEIVE_BUFFER)
                        .option(
                                ChannelOption.RECVBUF_ALLOCATOR,
                                new FixedRecvByteBufAllocator(MAX_DATAGRAM_SIZE).maxMessagesPerRead(64))
                        .doOnChannelInit((observer, created, remote) ->
                                created.pipeline().addFirst(failure, new DatagramHandler(ctx, inbound, drops)))
                        .bind()
                        .onErrorMap(thrown -> requireNonNullElse(failure.cause, thrown)));
        channel.config().setAutoRead(true);
    }

    @Override
    public void onMessage(MetaContext ctx, Object message) {
        if (!(message instanceof Datagram(InetSocketAddress to, byte[] bytes))) {
            ctx.unhandled();
        } else if (to.isUnresolved()) {
            requireNonNull(unsent).record("the host of " + SafeText.sanitize(to.toString()) + " is not known");
        } else if (queuedBytes.get() >= WRITE_BUFFER) {
            requireNonNull(unsent).record("they are sent faster than the network takes them");
        } else if (!budgetAdmits(bytes.length, queuedBytes.get() < SMALL_BACKLOG)) {
            requireNonNull(unsent).record(NO_MEMORY);
        } else {
            send(to, bytes);
        }
    }

    private void send(InetSocketAddress to, byte[] bytes) {
        int size = bytes.length;
        queuedBytes.addAndGet(size + OVERHEAD);
        IoAccount charged = requireNonNull(account);
        charged.addUnhandled(size + MEMORY_OVERHEAD);
        var unused = requireNonNull(channel)
                .writeAndFlush(new DatagramPacket(Unpooled.wrappedBuffer(bytes), to))
                .addListener(sent -> {
                    queuedBytes.addAndGet(-size - OVERHEAD);
                    charged.removeUnhandled(size + MEMORY_OVERHEAD);
                    if (sent.isSuccess()) {
                        bytesOut.addAndGet(size);
                    } else {
                        requireNonNull(unsent)
                                .record(size + " bytes to " + SocketRuntime.nameOf(to) + ", "
                                        + SafeText.rootMessage(sent.cause()));
                    }
                });
    }

    @Override
    public @Nullable Object onCall(MetaContext ctx, Object request) {
        if (request instanceof LocalAddress) {
            return requireNonNull(channel).localAddress();
        }
        ctx.unhandled();
        return null;
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        return new TreeMap<>(Map.of(
                "local", SocketRuntime.nameOf(requireNonNull(channel).localAddress()),
                "bytesIn", bytesIn.toString(),
                "bytesOut", bytesOut.toString(),
                "dropped", String.valueOf(dropped),
                "unsent", String.valueOf(unsent)));
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) {
        PortBinding.release(requireNonNull(channel));
        requireNonNull(account).close();
    }

    /** Captures the cause of a failed bind, which Reactor's exception does not include. */
    private static final class BindFailure extends ChannelOutboundHandlerAdapter {
        volatile @Nullable Throwable cause;

        @Override
        public void bind(ChannelHandlerContext ctx, SocketAddress local, ChannelPromise promise) {
            var unused = ctx.bind(local, promise.addListener(bound -> cause = bound.cause()));
        }
    }

    private final class DatagramHandler extends SimpleChannelInboundHandler<DatagramPacket> {
        private final MetaContext meta;
        private final InboundFlow inbound;
        private final DropCounter drops;

        DatagramHandler(MetaContext meta, InboundFlow inbound, DropCounter drops) {
            this.meta = meta;
            this.inbound = inbound;
            this.drops = drops;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext ctx, DatagramPacket packet) {
            int size = packet.content().readableBytes();
            bytesIn.addAndGet(size);
            if (NodeSpi.of(MetaSpi.of(meta).node()).isClosing()) {
                drops.record("the node is closing");
            } else if (!inbound.hasRoomForDatagram()) {
                drops.record("its target is behind");
            } else if (!budgetAdmits(size, true)) {
                drops.record(NO_MEMORY);
            } else {
                inbound.deliver(
                        new DatagramReceived(meta.self(), packet.sender(), ByteBufUtil.getBytes(packet.content())),
                        size);
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            meta.stop(ExitStatus.failure(cause));
        }
    }
}
