package io.actorboot.net.internal.socket;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;

/** Netty's frame decoder, changed so that it says what it holds, and keeps no large buffer after a large frame. */
final class WebSocketDecoder extends WebSocket13FrameDecoder {

    private static final int SMALL_BUFFER = 512;

    WebSocketDecoder(WebSocketDecoderConfig config) {
        super(config);
        setCumulator((allocator, buffered, added) -> {
            if (added.isReadable()) {
                return MERGE_CUMULATOR.cumulate(allocator, buffered, added);
            }
            ByteBuf rest = allocator.buffer(buffered.readableBytes()).writeBytes(buffered);
            buffered.release();
            added.release();
            return rest;
        });
    }

    int heldBytes() {
        return internalBuffer().capacity();
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
        super.channelRead(ctx, message);
        ByteBuf buffered = internalBuffer();
        if (buffered.capacity() > SMALL_BUFFER && buffered.readableBytes() < buffered.capacity() / 4) {
            super.channelRead(ctx, Unpooled.EMPTY_BUFFER); // only the cumulator can replace the buffer
        }
    }
}
