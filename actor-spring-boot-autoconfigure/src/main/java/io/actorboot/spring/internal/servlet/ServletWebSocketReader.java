package io.actorboot.spring.internal.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.spring.internal.web.ClientInput;
import io.actorboot.spring.internal.web.WebClientConnection;
import jakarta.websocket.CloseReason;
import jakarta.websocket.Endpoint;
import jakarta.websocket.EndpointConfig;
import jakarta.websocket.PongMessage;
import jakarta.websocket.Session;
import java.nio.ByteBuffer;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * Reads a WebSocket client on a servlet container. It accepts partial messages. If it asked for whole messages, the
 * container would give every client buffers of the maximum message size.
 */
public final class ServletWebSocketReader extends Endpoint {

    private static final boolean HAS_TOMCAT = ClassUtils.isPresent(
            "org.apache.tomcat.websocket.WsSession", ServletWebSocketReader.class.getClassLoader());

    private final WebClientConnection connection;
    private final ClientInput input;
    private final TomcatSocket socket;
    private final Runnable resume = this::resumeIfRoom;
    private volatile @Nullable ServletWebSocketChannel channel;

    /** Set while reading is suspended. Guarded by this. */
    private @Nullable TomcatReadControl suspended;

    ServletWebSocketReader(WebClientConnection connection, TomcatSocket socket) {
        this.connection = connection;
        this.input = connection.input;
        this.socket = socket;
    }

    @Override
    public void onOpen(Session session, EndpointConfig config) {
        session.addMessageHandler(String.class, (String part, boolean isLast) -> {
            input.add(ByteBuffer.wrap(part.getBytes(UTF_8)), true, isLast);
            throttle(session);
        });
        session.addMessageHandler(ByteBuffer.class, (ByteBuffer part, boolean isLast) -> {
            input.add(part, false, isLast);
            throttle(session);
        });
        session.addMessageHandler(PongMessage.class, (PongMessage pong) -> input.pongReceived());
        ServletWebSocketChannel opened = new ServletWebSocketChannel(connection, session, socket);
        channel = opened;
        connection.opened(opened);
    }

    private void throttle(Session session) {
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

    /** The container closes the session next. Without this method, it would log each client that has gone. */
    @Override
    public void onError(Session session, Throwable failure) {}

    @Override
    public void onClose(Session session, CloseReason reason) {
        ServletWebSocketChannel opened = channel;
        if (opened != null) {
            opened.isClosedByContainer = true;
        }
        connection.closed(reason.getCloseCode().getCode(), reason.getReasonPhrase());
    }
}
