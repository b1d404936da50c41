package io.actorboot.net.internal.tcp;

import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.spi.Pipe;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.nio.AbstractNioChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.AttributeKey;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.security.cert.CertificateEncodingException;
import java.util.Arrays;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Pipe} on a TCP connection. It consumes the channel's bytes before they reach Reactor's handler, and runs its
 * tasks on the channel's event loop.
 */
final class NettyPipe extends ChannelInboundHandlerAdapter implements Pipe {

    private static final AttributeKey<Pipe> KEY = AttributeKey.valueOf(NettyPipe.class, "pipe");

    private final Channel channel;
    private final @Nullable SslHandler tls;
    private final ChannelFutureListener writeListener = done -> writeCompleted();

    /** The number of writes that Netty has not completed. Guarded by this. A direct write also holds this lock. */
    private int pendingWrites;

    /** The part of a direct write that did not fit in the socket's buffer. */
    private @Nullable ByteBuffer remainder;

    private @Nullable Listener listener;
    private @Nullable String closeReason;

    private NettyPipe(Channel channel, @Nullable SslHandler tls) {
        this.channel = channel;
        this.tls = tls;
    }

    static void install(Channel channel, @Nullable SSLEngine engine) {
        SslHandler tls = engine == null ? null : new TlsHandler(engine);
        channel.pipeline().addFirst(new NettyPipe(channel, tls));
        if (tls != null) {
            tls.setCloseNotifyFlushTimeoutMillis(500);
            channel.pipeline().addFirst(tls);
        }
    }

    static Pipe of(Channel channel) {
        return channel.attr(KEY).get();
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        channel.attr(KEY).set(this);
    }

    @Override
    public void execute(Runnable task) {
        NettyEventLoops.executeUnlessClosed(channel.eventLoop(), task);
    }

    @Override
    public void start(Listener reader) {
        listener = reader;
        if (closeReason != null) {
            reader.closed(closeReason);
        } else {
            channel.config().setAutoRead(true);
        }
    }

    @Override
    public void setReading(boolean reading) {
        channel.config().setAutoRead(reading);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        synchronized (this) {
            pendingWrites++;
        }
        EventLoopThread.recordWrite(length);
        writeRemainder();
        var unused = channel.write(channel.alloc().ioBuffer(length).writeBytes(bytes, offset, length))
                .addListener(writeListener);
    }

    private void writeRemainder() {
        ByteBuffer first;
        synchronized (this) {
            first = remainder;
            remainder = null;
        }
        if (first != null) {
            var unused = channel.writeAndFlush(Unpooled.wrappedBuffer(first)).addListener(writeListener);
        }
    }

    private synchronized void writeCompleted() {
        pendingWrites--;
    }

    /** Writes directly to the JDK's socket, which is thread-safe. This avoids waking the event loop. */
    @Override
    public synchronized boolean tryWrite(byte[] bytes, int length) {
        if (tls != null || pendingWrites > 0 || !(channel.unsafe() instanceof AbstractNioChannel.NioUnsafe nio)) {
            return false;
        }
        ByteBuffer buffer = ByteBuffer.wrap(bytes, 0, length);
        try {
            ((WritableByteChannel) nio.ch()).write(buffer);
        } catch (IOException broken) {
            return false; // the event loop also detects the failure, and reports it
        }
        if (buffer.hasRemaining()) {
            pendingWrites++;
            remainder = ByteBuffer.wrap(Arrays.copyOfRange(bytes, buffer.position(), length));
            execute(this::writeRemainder);
        }
        return true;
    }

    @Override
    public void flush() {
        channel.flush();
    }

    @Override
    public boolean isWritable() {
        return channel.isWritable();
    }

    @Override
    public void close() {
        var unused = channel.flush().close();
    }

    @Override
    public byte[] certificate() {
        if (tls == null) {
            return new byte[0];
        }
        SSLSession session = tls.engine().getSession();
        try {
            return (tls.engine().getUseClientMode() ? session.getPeerCertificates() : session.getLocalCertificates())
                    [0].getEncoded();
        } catch (SSLPeerUnverifiedException | CertificateEncodingException e) {
            throw new ProtocolViolationException("its TLS has no certificate");
        }
    }

    @Override
    public String address() {
        return channel.remoteAddress() instanceof InetSocketAddress remote
                ? NetUtil.toSocketAddressString(remote)
                : "an unknown address";
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        try {
            if (listener == null) {
                end("it has spoken out of turn");
            } else if (closeReason == null) {
                EventLoopThread.recordRead(bytes.readableBytes());
                listener.received(bytes.nioBuffer());
            }
        } finally {
            bytes.release();
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {}

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        if (listener != null && channel.isWritable()) {
            listener.writable();
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        // A probe that connects and disconnects also fails the TLS handshake, but is not reported as a TLS failure.
        if (event instanceof SslHandshakeCompletionEvent done && done.cause() instanceof SSLException failure) {
            exceptionCaught(ctx, failure);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        Throwable inner = cause instanceof DecoderException && cause.getCause() != null ? cause.getCause() : cause;
        end(
                switch (inner) {
                    case NotSslRecordException plain -> "this side speaks TLS, and it does not";
                    case SSLException failure ->
                        "TLS has failed, over a certificate or a protocol: " + SafeText.rootMessage(failure);
                    case IOException failure -> "the link has broken: " + SafeText.rootMessage(failure);
                    default -> "reading from it has failed with " + SafeText.sanitize(inner.toString());
                });
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        boolean inTls = tls != null
                && tls.engine().getUseClientMode()
                && !tls.handshakeFuture().isSuccess();
        end(inTls ? "it has closed the link before TLS was set up, and may not speak TLS" : CLOSED_BY_PEER);
        ctx.fireChannelInactive();
    }

    private void end(String reason) {
        if (closeReason == null) {
            closeReason = reason;
            if (listener != null) {
                listener.closed(reason);
            }
            // Close in a later task, so that TLS can still send the alert that gives the other side the reason.
            execute(this::close);
        }
    }
}
