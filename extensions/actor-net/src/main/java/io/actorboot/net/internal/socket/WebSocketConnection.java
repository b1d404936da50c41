package io.actorboot.net.internal.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.ExitStatus;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.MetaContext;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.spi.io.InboundFlow;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.compression.DecompressionException;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.Utf8FrameValidator;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketClientHandshaker;
import io.netty.handler.codec.http.websocketx.WebSocketClientHandshakerFactory;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketVersion;
import io.netty.handler.codec.http.websocketx.extensions.WebSocketClientExtensionHandler;
import io.netty.handler.codec.http.websocketx.extensions.compression.PerMessageDeflateClientExtensionHandshaker;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The meta-process of a WebSocket client. */
final class WebSocketConnection extends DuplexConnection {

    private static final int MAX_HANDSHAKE_RESPONSE = 1 << 20;
    /** The memory of an undelivered message, in addition to its content. */
    private static final int MESSAGE_OVERHEAD = 48;

    private static final String PROTOCOLS = "Sec-WebSocket-Protocol";

    private final WebAddress address;
    private final boolean compression;
    private final WebSocketClientHandshaker handshaker;

    /** Messages from the last read for which the target had no room yet. */
    private final Deque<Object> undelivered = new ArrayDeque<>(0);

    private Map<String, List<String>> headers = Map.of();
    private long undeliveredBytes;
    private @Nullable WebSocketDecoder decoder;

    /** The fragments of an incomplete message. They are copied, because a slice would keep a whole read in memory. */
    private @Nullable ByteWriter fragments;

    private boolean fragmentsAreText;
    private @Nullable ExitStatus endStatus;
    private byte @Nullable [] latestPing;
    private boolean isWritingPong;
    private boolean closeFrameSent;

    WebSocketConnection(WebAddress address, boolean compression) {
        super(address.tcp().stream());
        this.address = address;
        this.compression = compression;
        HttpHeaders request = address.requestHeaders();
        String protocols = request.contains(PROTOCOLS) ? String.join(",", request.getAll(PROTOCOLS)) : null;
        this.handshaker = WebSocketClientHandshakerFactory.newHandshaker(
                address.uri(),
                WebSocketVersion.V13,
                protocols,
                compression,
                request.remove(PROTOCOLS),
                address.maxSize(),
                true,
                false,
                -1,
                false,
                false);
    }

    @Override
    void onOpened() {
        addBefore(new HttpClientCodec());
        addBefore(new HttpObjectAggregator(MAX_HANDSHAKE_RESPONSE));
        if (compression) {
            addBefore(new WebSocketClientExtensionHandler(deflate()));
        }
        addBefore(new Utf8FrameValidator(false));

        var unused = handshaker.handshake(channel());
    }

    /** Allows the server to request no context takeover, which RFC 7692 requires every client to support. */
    private PerMessageDeflateClientExtensionHandshaker deflate() {
        return new PerMessageDeflateClientExtensionHandshaker(6, false, 15, true, false, maxSizeWithMargin(3));
    }

    @Override
    void onRead(Object message) {
        switch (message) {
            case FullHttpResponse response -> finishHandshake(response);
            case TextWebSocketFrame text -> received(text, true);
            case BinaryWebSocketFrame bytes -> received(bytes, false);
            case ContinuationWebSocketFrame next -> received(next, fragmentsAreText);
            case PingWebSocketFrame ping -> {
                latestPing = ByteBufUtil.getBytes(ping.content());
                pong();
            }
            case CloseWebSocketFrame close -> end(statusOf(close));
            default -> {}
        }
    }

    /**
     * Writes one pong at a time, and only for the latest ping. Otherwise pongs would accumulate if a server sends pings
     * but does not read.
     */
    private void pong() {
        byte[] ping = latestPing;
        if (ping != null && !isWritingPong) {
            latestPing = null;
            isWritingPong = true;
            writes.add(new PongWebSocketFrame(Unpooled.wrappedBuffer(ping)), ping.length, failure -> {
                execute(() -> {
                    isWritingPong = false;
                    pong();
                });
            });
        }
    }

    private void finishHandshake(FullHttpResponse response) {
        if (!response.status().equals(HttpResponseStatus.SWITCHING_PROTOCOLS)) {
            end(WebAddress.failureOf(response));
            return;
        }
        handshaker.finishHandshake(channel(), response);
        // The handshaker's decoder closes immediately on an error, which would lose the close frame that gives the
        // reason.
        WebSocketDecoderConfig config = WebSocketDecoderConfig.newBuilder()
                .expectMaskedFrames(false)
                .allowExtensions(compression)
                .maxFramePayloadLength(maxSizeWithMargin(1))
                .closeOnProtocolViolation(false)
                .build();
        decoder = new WebSocketDecoder(config);
        channel().pipeline().replace(WebSocket13FrameDecoder.class, null, decoder);
        headers = WebAddress.headersOf(response);
        pump();
        ready.complete(true);
    }

    /**
     * Returns a limit for Netty's decoders, which also count spare buffer capacity and the overhead of compression. The
     * exact limit is checked in {@link #received}.
     */
    private int maxSizeWithMargin(int times) {
        return Math.clamp((long) times * address.maxSize() + address.maxSize() / 100 + 4_096, 0, Integer.MAX_VALUE);
    }

    private void received(WebSocketFrame frame, boolean isText) {
        ByteBuf content = frame.content();
        ByteWriter earlier = fragments;
        countBytesIn(content.readableBytes());
        if (content.readableBytes() > address.maxSize() - (earlier == null ? 0 : earlier.size())) {
            fragments = null;
            throw new TooLongFrameException();
        }
        if (earlier == null && frame.isFinalFragment()) {
            queue(isText ? content.toString(UTF_8) : ByteBufUtil.getBytes(content));
            return;
        }
        ByteWriter all = (earlier == null ? new ByteWriter(0) : earlier).raw(ByteBufUtil.getBytes(content));
        fragments = frame.isFinalFragment() ? null : all;
        fragmentsAreText = isText;
        if (frame.isFinalFragment()) {
            queue(isText ? new String(all.array(), 0, all.size(), UTF_8) : all.toArray());
        }
    }

    private void queue(Object message) {
        undelivered.add(message);
        undeliveredBytes += sizeOf(message);
        pump();
    }

    private static long sizeOf(Object message) {
        return MESSAGE_OVERHEAD
                + (message instanceof String text ? (long) Character.BYTES * text.length() : ((byte[]) message).length);
    }

    @Override
    long heldBytes() {
        return undeliveredBytes
                + (fragments == null ? 0 : fragments.array().length)
                + (decoder == null ? 0 : decoder.heldBytes());
    }

    @Override
    void discardInput() {
        undelivered.clear();
        undeliveredBytes = 0;
        fragments = null;
        if (decoder != null && channel().isOpen()) {
            channel().pipeline().remove(decoder);
        }
        decoder = null;
    }

    @Override
    boolean isCompressed() {
        return compression;
    }

    private static ExitStatus statusOf(CloseWebSocketFrame close) {
        int code = close.statusCode() < 0 ? 1005 : close.statusCode();
        boolean orderly = code == 1000 || code == 1001 || code == 1005 || code >= 3000;
        String reason = "closed with " + code
                + (close.reasonText().isEmpty() ? "" : ": " + SafeText.sanitize(close.reasonText()));
        return ExitStatus.of(orderly ? ExitStatus.Kind.NORMAL : ExitStatus.Kind.FAILED, reason, null);
    }

    @Override
    ExitStatus closedByPeer() {
        return ExitStatus.failure(
                ready.isDone()
                        ? "the server has gone without closing the WebSocket"
                        : "the server has closed without an answer");
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        boolean tooLarge = cause instanceof TooLongFrameException
                || (cause instanceof CorruptedWebSocketFrameException corrupt
                        && corrupt.closeStatus().equals(WebSocketCloseStatus.MESSAGE_TOO_BIG))
                || (cause instanceof DecompressionException
                        && String.valueOf(cause.getMessage()).contains("maximum size"));
        if (tooLarge && ready.isDone()) {
            sendCloseFrame(1009);
            end(ExitStatus.failure(
                    "a message is over the limit of " + address.maxSize() + " bytes. Raise it with withMaxSize"));
        } else if (cause instanceof CorruptedWebSocketFrameException corrupt) {
            sendCloseFrame(corrupt.closeStatus().code());
            end(ExitStatus.failure("the server has broken the protocol: " + SafeText.rootMessage(corrupt)));
        } else {
            super.exceptionCaught(ctx, cause);
        }
    }

    @Override
    void onEnded(ExitStatus status) {
        endStatus = status;
        pump();
    }

    @Override
    void pump(InboundFlow flow) {
        while (!undelivered.isEmpty() && flow.hasRoom()) {
            undeliveredBytes -= sizeOf(undelivered.element());
            flow.deliverFrame(undelivered.remove());
        }
        if (endStatus != null && undelivered.isEmpty()) {
            flow.end(endStatus);
        }
        setReading(endStatus == null && undelivered.isEmpty() && flow.hasRoom());
    }

    @Override
    Optional<ConnectionInfo> greeting() {
        return Optional.of(connectionInfo(options, address.path(), headers));
    }

    @Override
    public void write(byte[] bytes, int offset, boolean isText, Consumer<@Nullable Throwable> done) {
        ByteBuf content = Unpooled.wrappedBuffer(bytes);
        WebSocketFrame frame = isText ? new TextWebSocketFrame(content) : new BinaryWebSocketFrame(content);
        writes.add(frame, bytes.length, done);
    }

    @Override
    public void end() {
        writes.afterQueued(() -> sendCloseFrame(1000));
    }

    private void sendCloseFrame(int code) {
        if (!closeFrameSent) {
            closeFrameSent = true;
            writes.dropMessages(); // RFC 6455 allows no data after a close
            var unused = channel().writeAndFlush(new CloseWebSocketFrame(code, ""));
        }
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) {
        writes.afterQueued(() ->
                sendCloseFrame(status.kind() == ExitStatus.Kind.SHUTDOWN ? 1001 : status.isNormal() ? 1000 : 1011));
        super.onStop(ctx, status);
    }
}
