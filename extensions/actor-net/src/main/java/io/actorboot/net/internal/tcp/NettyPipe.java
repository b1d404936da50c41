package io.actorboot.net.internal.tcp;

import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.net.internal.bytes.Texts;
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
 * A TCP connection. It takes the channel's bytes before Reactor's own handler would, and its tasks are the event
 * loop's.
 */
final class NettyPipe extends ChannelInboundHandlerAdapter implements Pipe {

    private static final AttributeKey<Pipe> KEY = AttributeKey.valueOf(NettyPipe.class, "pipe");

    private final Channel channel;
    private final @Nullable SslHandler tls;
    private final ChannelFutureListener written = done -> dequeued();

    /** How many buffers are on their way through Netty. Guarded by this, as is each write that goes around it. */
    private int queued;

    /** The end of such a write, which the socket had no room for. */
    private @Nullable ByteBuffer rest;

    private @Nullable Listener listener;
    private @Nullable String closedBecause;

    private NettyPipe(Channel channel, @Nullable SslHandler tls) {
        this.channel = channel;
        this.tls = tls;
    }

    static void install(Channel channel, @Nullable SSLEngine engine) {
        SslHandler tls = engine == null ? null : new SslHandler(engine);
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
        Loops.executeUnlessClosed(channel.eventLoop(), task);
    }

    @Override
    public void start(Listener reader) {
        listener = reader;
        if (closedBecause != null) {
            reader.closed(closedBecause);
        } else {
            channel.config().setAutoRead(true);
        }
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        synchronized (this) {
            queued++;
        }
        LoopThread.hasWritten(length);
        writeRest();
        var unused = channel.write(channel.alloc().ioBuffer(length).writeBytes(bytes, offset, length))
                .addListener(written);
    }

    private void writeRest() {
        ByteBuffer first;
        synchronized (this) {
            first = rest;
            rest = null;
        }
        if (first != null) {
            var unused = channel.writeAndFlush(Unpooled.wrappedBuffer(first)).addListener(written);
        }
    }

    private synchronized void dequeued() {
        queued--;
    }

    /** Straight to the JDK's socket, which is safe on any thread. That saves waking the event loop. */
    @Override
    public synchronized boolean tryWrite(byte[] bytes, int length) {
        if (tls != null || queued > 0 || !(channel.unsafe() instanceof AbstractNioChannel.NioUnsafe nio)) {
            return false;
        }
        ByteBuffer buffer = ByteBuffer.wrap(bytes, 0, length);
        try {
            ((WritableByteChannel) nio.ch()).write(buffer);
        } catch (IOException broken) {
            return false; // the event loop finds that out too, and says so
        }
        if (buffer.hasRemaining()) {
            queued++;
            rest = ByteBuffer.wrap(Arrays.copyOfRange(bytes, buffer.position(), length));
            execute(this::writeRest);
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
            throw new Malformed("its TLS has no certificate");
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
            } else if (closedBecause == null) {
                LoopThread.hasRead(bytes.readableBytes());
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
        // A probe that connects and leaves ends a TLS handshake too, and is no failure of TLS.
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
                        "TLS has failed, over a certificate or a protocol: " + Texts.of(failure);
                    case IOException failure -> "the link has broken: " + Texts.of(failure);
                    default -> "reading from it has failed with " + Texts.safe(inner.toString());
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
        if (closedBecause == null) {
            closedBecause = reason;
            if (listener != null) {
                listener.closed(reason);
            }
            // Later, so that TLS can still send the alert that tells the other side why.
            execute(this::close);
        }
    }
}
