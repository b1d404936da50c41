package io.actorboot.net.internal.socket;

import io.actorboot.net.internal.tcp.TlsHandler;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spi.io.ReadQuota;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelProgressiveFuture;
import io.netty.channel.ChannelProgressiveFutureListener;
import io.netty.channel.ChannelPromise;
import io.netty.channel.RecvByteBufAllocator;
import org.jspecify.annotations.Nullable;

/**
 * The first Netty handler of a user's TCP socket, below TLS. It reads only what the protocol wants and the node's
 * memory budget permits, and it tells the socket's account what is held and how fast the bytes move. Use it on the
 * event loop.
 *
 * <p>The budget is asked when Netty allocates the buffer for a read. Asking after a read would come too late for
 * thousands of idle sockets that all receive data at the same moment.
 */
final class SocketMeter extends ChannelDuplexHandler {

    /** What a TLS engine holds during a handshake, in addition to the bytes that it has received. */
    private static final int TLS_HANDSHAKE_BYTES = 24 << 10;

    /** Deflate expands its input up to a thousand times, so compressed input is read in small steps. */
    private static final int MAX_COMPRESSED_READ = 8 << 10;

    final IoMemory memory;
    final IoAccount account;
    private final SocketHandler socket;
    private final Channel channel;
    private final @Nullable TlsHandler tls;
    private final ReadQuota quota;
    private boolean wantsInput;
    private boolean discardsInput;
    private long bytesRead;
    private long bytesWritten;

    SocketMeter(SocketHandler socket, Channel channel, @Nullable TlsHandler tls, IoMemory memory, IoAccount account) {
        this.socket = socket;
        this.channel = channel;
        this.tls = tls;
        this.memory = memory;
        this.account = account;
        this.quota = new ReadQuota(account, () -> socket.execute(() -> setReading(wantsInput)));
        RecvByteBufAllocator adaptive = channel.config().getRecvByteBufAllocator();
        channel.config().setRecvByteBufAllocator(() -> new PermittedReads(adaptive));
    }

    void setReading(boolean reading) {
        wantsInput = reading;
        channel.config().setAutoRead(reading || discardsInput);
    }

    /** Reads from now on whatever the budget says, because the input is no longer kept. */
    void readAndDiscard() {
        discardsInput = true;
        setReading(true);
        recount();
    }

    /** Returns how many bytes the operating system has accepted from Netty. */
    long bytesWritten() {
        return bytesWritten;
    }

    /** Updates the account after buffered input has been delivered or dropped. */
    void recount() {
        quota.update(0, heldBytes());
    }

    private long heldBytes() {
        long held = socket.heldBytes() + (tls == null ? 0 : tls.heldBytes());
        if (bytesRead > 0 && !socket.ready.isDone()) {
            // The handshakes keep what they have read, and a decoded copy.
            held += 2 * bytesRead + (tls == null ? 0 : TLS_HANDSHAKE_BYTES);
        }
        return held;
    }

    /** A decoder that holds an incomplete message requests more data, which would defeat back-pressure. */
    @Override
    public void read(ChannelHandlerContext ctx) {
        if (channel.config().isAutoRead()) {
            ctx.read();
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        int count = ((ByteBuf) message).readableBytes();
        bytesRead += count;
        ctx.fireChannelRead(message);
        quota.update(count, heldBytes());
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        var unused = ctx.write(message, ctx.newProgressivePromise().addListener(new WriteProgress(promise)));
    }

    private int permit(int wanted) {
        if (discardsInput) {
            return wanted;
        }
        int size = socket.isCompressed() ? Math.min(wanted, MAX_COMPRESSED_READ) : wanted;
        int permitted = quota.permit(size);
        // The quota's allowance is not for input that takes far more memory than its own size.
        boolean expands = socket.isCompressed() || (tls != null && !socket.ready.isDone());
        return permitted < size && expands ? 0 : permitted;
    }

    @SuppressWarnings("deprecation") // Netty's own delegating class is built on the older of its two interfaces
    private final class PermittedReads extends RecvByteBufAllocator.DelegatingHandle {

        PermittedReads(RecvByteBufAllocator adaptive) {
            super(adaptive.newHandle());
        }

        @Override
        public ByteBuf allocate(ByteBufAllocator allocator) {
            int size = permit(guess());
            if (size > 0) {
                return allocator.ioBuffer(size);
            }
            channel.config().setAutoRead(false);
            return Unpooled.EMPTY_BUFFER;
        }
    }

    private final class WriteProgress implements ChannelProgressiveFutureListener {

        private final ChannelPromise promise;
        private long reported;

        WriteProgress(ChannelPromise promise) {
            this.promise = promise;
        }

        @Override
        public void operationProgressed(ChannelProgressiveFuture write, long progress, long total) {
            bytesWritten += progress - reported;
            account.wrote(progress - reported);
            reported = progress;
        }

        @Override
        public void operationComplete(ChannelProgressiveFuture write) {
            if (write.isSuccess()) {
                promise.trySuccess();
            } else {
                promise.tryFailure(write.cause());
            }
        }
    }
}
