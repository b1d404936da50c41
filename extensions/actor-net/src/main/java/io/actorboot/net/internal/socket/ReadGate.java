package io.actorboot.net.internal.socket;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;

/**
 * Blocks read requests while auto-read is off. Without this handler, a decoder that holds an incomplete message would
 * request more data and defeat back-pressure.
 */
final class ReadGate extends ChannelOutboundHandlerAdapter {

    @Override
    public void read(ChannelHandlerContext ctx) {
        if (ctx.channel().config().isAutoRead()) {
            ctx.read();
        }
    }
}
