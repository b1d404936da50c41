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
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.InboundFlow;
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

/** A UDP socket. It never stops reading, since what the system drops could not be counted. */
public final class UdpEndpoint implements MetaProcess {

    private static final int LARGEST = 65_535;
    private static final int SYSTEM_BUFFER = 4 << 20;
    private static final int WRITE_BUFFER = 4 << 20;

    /** What a datagram that waits takes beyond its bytes. */
    private static final int OVERHEAD = 128;

    private final InetSocketAddress address;
    private final @Nullable ActorRef target;
    private final AtomicLong bytesIn = new AtomicLong();
    private final AtomicLong bytesOut = new AtomicLong();
    private final AtomicLong waiting = new AtomicLong();
    private @Nullable Losses dropped;
    private @Nullable Losses unsent;
    private @Nullable Channel channel;

    public UdpEndpoint(InetSocketAddress address, @Nullable ActorRef target) {
        this.address = address;
        this.target = target;
    }

    @Override
    public void onStart(MetaContext ctx) throws IOException {
        Losses drops = new Losses(ctx, "A datagram is dropped");
        dropped = drops;
        unsent = new Losses(ctx, "A datagram is not sent");
        InboundFlow inlet = new InboundFlow(ctx, target, () -> {}, () -> drops.count("its target is not there"));
        BindFailure failure = new BindFailure();
        channel = Binding.await(
                address,
                at -> UdpServer.create()
                        .runOn(SocketRuntime.of(ctx).loops, false)
                        .bindAddress(() -> at)
                        .option(
                                ChannelOption.SO_REUSEADDR,
                                false) // or a second socket would silently take the datagrams
                        .option(ChannelOption.SO_BROADCAST, true)
                        .option(ChannelOption.SO_RCVBUF, SYSTEM_BUFFER)
                        .option(
                                ChannelOption.RECVBUF_ALLOCATOR,
                                new FixedRecvByteBufAllocator(LARGEST).maxMessagesPerRead(64))
                        .doOnChannelInit((observer, made, remote) ->
                                made.pipeline().addFirst(failure, new Receiver(ctx, inlet, drops)))
                        .bind()
                        .onErrorMap(thrown -> requireNonNullElse(failure.cause, thrown)));
        channel.config().setAutoRead(true);
    }

    @Override
    public void onMessage(MetaContext ctx, Object message) {
        if (!(message instanceof Datagram(InetSocketAddress to, byte[] bytes))) {
            ctx.unhandled();
        } else if (to.isUnresolved()) {
            requireNonNull(unsent).count("the host of " + Texts.safe(to.toString()) + " is not known");
        } else if (waiting.get() >= WRITE_BUFFER) {
            requireNonNull(unsent).count("they are sent faster than the network takes them");
        } else {
            send(to, bytes);
        }
    }

    private void send(InetSocketAddress to, byte[] bytes) {
        int size = bytes.length;
        waiting.addAndGet(size + OVERHEAD);
        var unused = requireNonNull(channel)
                .writeAndFlush(new DatagramPacket(Unpooled.wrappedBuffer(bytes), to))
                .addListener(sent -> {
                    waiting.addAndGet(-size - OVERHEAD);
                    if (sent.isSuccess()) {
                        bytesOut.addAndGet(size);
                    } else {
                        requireNonNull(unsent)
                                .count(size + " bytes to " + SocketRuntime.nameOf(to) + ", " + Texts.of(sent.cause()));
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
        Binding.release(requireNonNull(channel));
    }

    /** Reactor's own error leaves the cause out. */
    private static final class BindFailure extends ChannelOutboundHandlerAdapter {
        volatile @Nullable Throwable cause;

        @Override
        public void bind(ChannelHandlerContext ctx, SocketAddress local, ChannelPromise promise) {
            var unused = ctx.bind(local, promise.addListener(bound -> cause = bound.cause()));
        }
    }

    private final class Receiver extends SimpleChannelInboundHandler<DatagramPacket> {
        private final MetaContext meta;
        private final InboundFlow inlet;
        private final Losses drops;

        Receiver(MetaContext meta, InboundFlow inlet, Losses drops) {
            this.meta = meta;
            this.inlet = inlet;
            this.drops = drops;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext ctx, DatagramPacket packet) {
            int size = packet.content().readableBytes();
            bytesIn.addAndGet(size);
            if (NodeSpi.of(MetaSpi.of(meta).node()).isClosing()) {
                drops.count("the node is closing");
            } else if (inlet.hasRoom()) {
                inlet.pass(
                        new DatagramReceived(meta.self(), packet.sender(), ByteBufUtil.getBytes(packet.content())),
                        size);
            } else {
                drops.count("its target is behind");
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            meta.stop(ExitStatus.failure(cause));
        }
    }
}
