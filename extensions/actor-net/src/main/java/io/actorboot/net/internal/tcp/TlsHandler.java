package io.actorboot.net.internal.tcp;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.handler.ssl.SslHandler;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;

/**
 * Netty's TLS handler, with a limit on the records that TLS writes by itself. TLS answers each request for a key
 * update, so a peer that keeps asking and never reads would otherwise fill the memory.
 */
public final class TlsHandler extends SslHandler {

    private static final int MAX_UNREAD_ANSWERS = 16 << 10;

    /** The bytes that reading has added to the socket's queue since that queue was last empty. */
    private long unreadAnswers;

    public TlsHandler(SSLEngine engine) {
        super(engine);
    }

    /** Returns the capacity of the buffer that holds an incomplete record. Call it on the event loop. */
    public int heldBytes() {
        return internalBuffer().capacity();
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
        boolean wasEstablished = handshakeFuture().isDone();
        long before = queuedBytes(ctx);
        super.channelRead(ctx, message);
        long added = wasEstablished ? Math.max(0, queuedBytes(ctx) - before) : 0;
        unreadAnswers = (before == 0 ? 0 : unreadAnswers) + added;
        if (unreadAnswers > MAX_UNREAD_ANSWERS) {
            ctx.fireExceptionCaught(new SSLException("it asks for new keys faster than it reads the answers"));
            var unused = ctx.close();
        }
    }

    private static long queuedBytes(ChannelHandlerContext ctx) {
        ChannelOutboundBuffer queue = ctx.channel().unsafe().outboundBuffer();
        return queue == null ? 0 : queue.totalPendingWriteBytes();
    }
}
