package io.actorboot.spring.internal.webmvc;

import io.actorboot.spring.internal.web.ClientInput;
import io.actorboot.spring.internal.web.WebClientConnection;
import java.nio.ByteBuffer;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.web.socket.BinaryMessage;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.PongMessage;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.handler.AbstractWebSocketHandler;

/**
 * Reads a WebSocket client on a servlet container. It accepts partial messages. If it asked for whole messages, the
 * container would give every client buffers of the maximum message size.
 */
final class ServletWebSocketReader extends AbstractWebSocketHandler {

    private static final boolean HAS_TOMCAT = ClassUtils.isPresent(
            "org.apache.tomcat.websocket.WsSession", ServletWebSocketReader.class.getClassLoader());

    private final WebClientConnection connection;
    private final ClientInput input;
    private final TomcatSocket socket;
    private final Runnable resume = this::resumeIfRoom;

    /** Set while reading is suspended. Guarded by this. */
    private @Nullable TomcatReadControl suspended;

    ServletWebSocketReader(WebClientConnection connection, TomcatSocket socket) {
        this.connection = connection;
        this.input = connection.input;
        this.socket = socket;
    }

    @Override
    public boolean supportsPartialMessages() {
        return true;
    }

    @Override
    public void afterConnectionEstablished(WebSocketSession session) {
        connection.opened(new ServletWebSocketChannel(connection, session, socket));
    }

    @Override
    protected void handleTextMessage(WebSocketSession session, TextMessage message) {
        input.add(ByteBuffer.wrap(message.asBytes()), true, message.isLast());
        throttle(session);
    }

    @Override
    protected void handleBinaryMessage(WebSocketSession session, BinaryMessage message) {
        input.add(message.getPayload(), false, message.isLast());
        throttle(session);
    }

    private void throttle(WebSocketSession session) {
        TomcatReadControl readControl = HAS_TOMCAT ? TomcatReadControl.of(session, connection) : null;
        if (readControl != null) {
            suspendIfNoRoom(readControl);
            return;
        }
        // On other containers, the only way to pause reading is to block the container's thread.
        Semaphore askAgain = new Semaphore(0);
        while (!input.mayRead(askAgain::release)) {
            askAgain.acquireUninterruptibly();
        }
    }

    /** Tomcat passes on the rest of its buffer even after it was suspended, if that belongs to the same frame. */
    private synchronized void suspendIfNoRoom(TomcatReadControl readControl) {
        if (suspended == null && !input.mayRead(resume)) {
            suspended = readControl;
            readControl.suspend();
        }
    }

    private synchronized void resumeIfRoom() {
        TomcatReadControl readControl = suspended;
        if (readControl == null) {
            return;
        }
        if (readControl.isStillSuspending()) {
            readControl.retry(resume);
        } else if (input.mayRead(resume)) {
            suspended = null;
            readControl.resume();
        }
    }

    @Override
    protected void handlePongMessage(WebSocketSession session, PongMessage message) {
        input.pongReceived();
    }

    @Override
    public void afterConnectionClosed(WebSocketSession session, CloseStatus status) {
        connection.closed(status.getCode(), status.getReason());
    }
}
