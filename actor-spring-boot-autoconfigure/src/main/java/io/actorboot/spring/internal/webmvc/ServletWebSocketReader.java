package io.actorboot.spring.internal.webmvc;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.spring.internal.web.WebClientConnection;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.web.socket.BinaryMessage;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.PongMessage;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.handler.AbstractWebSocketHandler;

/**
 * Reads a WebSocket client on a servlet container. It accepts partial messages and joins them. If it asked for whole
 * messages, the container would give every client buffers of the maximum message size.
 */
final class ServletWebSocketReader extends AbstractWebSocketHandler {

    private static final boolean HAS_TOMCAT = ClassUtils.isPresent(
            "org.apache.tomcat.websocket.WsSession", ServletWebSocketReader.class.getClassLoader());

    private final WebClientConnection connection;
    private @Nullable ByteArrayOutputStream parts;

    /** Guarded by this. */
    private int unhandled;

    ServletWebSocketReader(WebClientConnection connection) {
        this.connection = connection;
    }

    @Override
    public boolean supportsPartialMessages() {
        return true;
    }

    @Override
    public void afterConnectionEstablished(WebSocketSession session) {
        connection.opened(new ServletWebSocketChannel(connection, session));
    }

    @Override
    protected void handleTextMessage(WebSocketSession session, TextMessage message) {
        byte[] whole = add(ByteBuffer.wrap(message.asBytes()), message.isLast());
        if (whole != null) {
            throttle(session, connection.received(new String(whole, StandardCharsets.UTF_8)));
        }
    }

    @Override
    protected void handleBinaryMessage(WebSocketSession session, BinaryMessage message) {
        byte[] whole = add(message.getPayload(), message.isLast());
        if (whole != null) {
            throttle(session, connection.received(whole));
        }
    }

    /** Returns the whole message if this part completes it, and otherwise null. */
    private byte @Nullable [] add(ByteBuffer part, boolean isLast) {
        ByteArrayOutputStream all = requireNonNullElseGet(parts, ByteArrayOutputStream::new);
        if (all.size() + part.remaining() > connection.route().maxSize()) {
            parts = null;
            connection.tooLarge();
            return null;
        }
        byte[] bytes = new byte[part.remaining()];
        part.get(bytes);
        all.writeBytes(bytes);
        parts = isLast ? null : all;
        return isLast ? all.toByteArray() : null;
    }

    private void throttle(WebSocketSession session, CompletableFuture<?> handled) {
        TomcatReadControl readControl = HAS_TOMCAT ? TomcatReadControl.of(session, connection) : null;
        if (readControl == null) {
            // On other containers, the only way to pause reading is to block the container's thread.
            handled.handle((done, failure) -> true).join();
            return;
        }
        messageReceived(readControl);
        var unused = handled.whenComplete((done, failure) -> messageHandled(readControl));
    }

    private synchronized void messageReceived(TomcatReadControl readControl) {
        if (++unhandled == WebClientConnection.MAX_UNHANDLED) {
            readControl.suspend();
        }
    }

    private synchronized void messageHandled(TomcatReadControl readControl) {
        if (unhandled-- == WebClientConnection.MAX_UNHANDLED) {
            readControl.resume();
        }
    }

    @Override
    protected void handlePongMessage(WebSocketSession session, PongMessage message) {
        connection.pongReceived();
    }

    @Override
    public void afterConnectionClosed(WebSocketSession session, CloseStatus status) {
        connection.closed(status.getCode(), status.getReason());
    }
}
