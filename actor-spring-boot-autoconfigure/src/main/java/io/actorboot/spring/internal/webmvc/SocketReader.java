package io.actorboot.spring.internal.webmvc;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.spring.internal.web.Connection;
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
 * Reads a WebSocket client on a servlet container. It takes messages in parts: asked for whole ones, the container
 * would give every client buffers as large as the limit.
 */
final class SocketReader extends AbstractWebSocketHandler {

    private static final boolean HAS_TOMCAT =
            ClassUtils.isPresent("org.apache.tomcat.websocket.WsSession", SocketReader.class.getClassLoader());

    private final Connection connection;
    private @Nullable ByteArrayOutputStream parts;

    /** Guarded by this. */
    private int unhandled;

    SocketReader(Connection connection) {
        this.connection = connection;
    }

    @Override
    public boolean supportsPartialMessages() {
        return true;
    }

    @Override
    public void afterConnectionEstablished(WebSocketSession session) {
        connection.opened(new SocketWire(connection, session));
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

    /** Returns the message if this part completes it. */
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
        TomcatValve valve = HAS_TOMCAT ? TomcatValve.of(session, connection) : null;
        if (valve == null) {
            // Any other container can be held back only by holding its thread.
            handled.handle((done, failure) -> true).join();
            return;
        }
        arrived(valve);
        var unused = handled.whenComplete((done, failure) -> left(valve));
    }

    private synchronized void arrived(TomcatValve valve) {
        if (++unhandled == Connection.WINDOW) {
            valve.suspend();
        }
    }

    private synchronized void left(TomcatValve valve) {
        if (unhandled-- == Connection.WINDOW) {
            valve.resume();
        }
    }

    @Override
    protected void handlePongMessage(WebSocketSession session, PongMessage message) {
        connection.ponged();
    }

    @Override
    public void afterConnectionClosed(WebSocketSession session, CloseStatus status) {
        connection.closed(status.getCode(), status.getReason());
    }
}
