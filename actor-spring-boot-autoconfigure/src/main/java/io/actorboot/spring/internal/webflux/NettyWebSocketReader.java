package io.actorboot.spring.internal.webflux;

import io.actorboot.spring.internal.web.ClientInput;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocket08FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import reactor.netty.NettyPipeline;

/**
 * Reads a WebSocket client on Reactor Netty. Left to itself, Netty would collect a whole message before anybody could
 * count it, and would inflate all the messages of one read at once. So three handlers surround Netty's own:
 *
 * <pre>
 * this handler -> frame decoder -> DecodedFrames -> inflater, if any -> Messages -> Reactor Netty
 * </pre>
 *
 * <p>This handler counts what is read, lets the decoder take one frame at a time, and stops reading when the
 * {@link ClientInput} says so. Everything runs on the event loop.
 */
final class NettyWebSocketReader extends ChannelDuplexHandler {

    private static final int LARGEST_IDLE_BUFFER = 4 << 10;

    private final ClientInput input;
    private final Channel socket;
    private final Queue<ByteBuf> unread = new ArrayDeque<>(1);
    private final Runnable askAgain;
    private @Nullable ChannelHandlerContext context;

    /** The bytes in {@link #unread} and in the decoder. */
    private long undecoded;

    private boolean decoderMayHaveFrame;
    private boolean isPaused;
    private boolean isDecoding;

    private NettyWebSocketReader(Channel socket, ClientInput input) {
        this.socket = socket;
        this.input = input;
        this.askAgain = () -> {
            if (socket.isActive()) {
                socket.eventLoop().execute(this::decode);
            }
        };
    }

    /** Call it on the event loop, right after the handshake. */
    static void install(Channel socket, ClientInput input) {
        ChannelHandlerContext decoder = socket.pipeline().context(WebSocket08FrameDecoder.class);
        if (decoder == null) {
            return; // the socket is closed
        }
        NettyWebSocketReader reader = new NettyWebSocketReader(socket, input);
        WebSocket08FrameDecoder frames = (WebSocket08FrameDecoder) decoder.handler();
        frames.setSingleDecode(true);
        frames.setCumulator(NettyWebSocketReader::cumulate);
        socket.pipeline()
                .addBefore(decoder.name(), null, reader)
                .addAfter(decoder.name(), null, reader.new DecodedFrames())
                .addBefore(NettyPipeline.ReactiveBridge, null, reader.new Messages());
        // Reactor Netty reports the close from this future too, before the handlers hear of it.
        socket.closeFuture().addListener(closed -> reader.decodeRest());
    }

    /** Netty would keep the buffer of a large frame for as long as one byte of the next frame is in it. */
    private static ByteBuf cumulate(ByteBufAllocator allocator, ByteBuf held, ByteBuf added) {
        int needed = held.readableBytes() + added.readableBytes();
        ByteBuf kept = held;
        if (held.capacity() > LARGEST_IDLE_BUFFER && needed < held.capacity() / 4) {
            kept = allocator.buffer(needed).writeBytes(held);
            held.release();
        }
        return ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(allocator, kept, added);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        context = ctx;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (message instanceof ByteBuf bytes) {
            undecoded += bytes.readableBytes();
            unread.add(bytes);
            decode();
        } else {
            ctx.fireChannelRead(message);
        }
    }

    private void decode() {
        if (isDecoding || context == null) {
            return;
        }
        boolean mayRead;
        do {
            input.setUndecoded(undecoded);
            mayRead = input.mayRead(askAgain);
        } while (mayRead && decodeNextFrame());
        if (isPaused == mayRead) {
            isPaused = !mayRead;
            socket.config().setAutoRead(mayRead);
        }
    }

    /** Returns false if the decoder has had all the bytes. */
    private boolean decodeNextFrame() {
        ByteBuf next = decoderMayHaveFrame && undecoded > 0 ? Unpooled.EMPTY_BUFFER : unread.poll();
        if (next == null || context == null) {
            return false;
        }
        decoderMayHaveFrame = false;
        isDecoding = true;
        context.fireChannelRead(next);
        isDecoding = false;
        return true;
    }

    /** The decoder asks for more by itself while its frame is not whole. */
    @Override
    public void read(ChannelHandlerContext ctx) {
        if (isPaused) {
            socket.config().setAutoRead(false);
        } else {
            ctx.read();
        }
    }

    /** What the client sent before it closed the socket is still delivered, as far as there is memory for it. */
    private void decodeRest() {
        boolean hasMore = !isDecoding;
        while (hasMore && input.hasRoomForLastMessages()) {
            hasMore = decodeNextFrame();
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        context = null;
        unread.forEach(ByteBuf::release);
        unread.clear();
    }

    /** Subtracts each frame as it was on the wire, where a client's header has 6 bytes and the length of the length. */
    private final class DecodedFrames extends ChannelInboundHandlerAdapter {

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof WebSocketFrame frame) {
                int length = frame.content().readableBytes();
                int header = length < 126 ? 6 : length < 65_536 ? 8 : 14;
                undecoded = Math.max(0, undecoded - header - length);
                decoderMayHaveFrame = true;
            }
            ctx.fireChannelRead(message);
        }
    }

    /** Takes the data frames, and leaves pings and the close to Reactor Netty. */
    private final class Messages extends ChannelInboundHandlerAdapter {

        private boolean isText;
        private @Nullable PingWebSocketFrame unansweredPing;

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (!(message instanceof WebSocketFrame frame) || frame instanceof CloseWebSocketFrame) {
                ctx.fireChannelRead(message);
                return;
            }
            try {
                if (frame instanceof PingWebSocketFrame) {
                    unansweredPing = new PingWebSocketFrame(Unpooled.copiedBuffer(frame.content()));
                    answerPing(ctx);
                } else if (frame instanceof PongWebSocketFrame) {
                    input.pongReceived();
                } else {
                    isText = frame instanceof ContinuationWebSocketFrame ? isText : frame instanceof TextWebSocketFrame;
                    input.add(frame.content().nioBuffer(), isText, frame.isFinalFragment(), undecoded);
                }
            } finally {
                frame.release();
            }
        }

        /** Pongs must not pile up for a client that does not read. The protocol allows to answer only the last ping. */
        private void answerPing(ChannelHandlerContext ctx) {
            PingWebSocketFrame ping = unansweredPing;
            if (ping != null && socket.isWritable()) {
                unansweredPing = null;
                ctx.fireChannelRead(ping);
            }
        }

        @Override
        public void channelWritabilityChanged(ChannelHandlerContext ctx) {
            answerPing(ctx);
            ctx.fireChannelWritabilityChanged();
        }
    }
}
