package io.actorboot.spring.internal.servlet;

import io.actorboot.spring.internal.web.OutboundFrame;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.web.WebSocketClose;
import jakarta.websocket.CloseReason;
import jakarta.websocket.RemoteEndpoint;
import jakarta.websocket.Session;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Writes to a WebSocket client on a servlet container. */
final class ServletWebSocketChannel extends BlockingClientChannel {

    private static final long CLOSE_TIMEOUT_MILLIS = 10_000;
    private static final long ABORT_TIMEOUT_MILLIS = 100;

    private final Session session;
    private final boolean isOnTomcat;

    /** Jetty reports a client's close before it has answered it, and a close from here would replace that answer. */
    volatile boolean isClosedByContainer;

    ServletWebSocketChannel(WebClientConnection connection, Session session, TomcatSocket socket) {
        super(connection, socket);
        this.session = session;
        this.isOnTomcat = session.getClass().getName().startsWith("org.apache.tomcat.");
        if (!isOnTomcat) {
            session.setMaxIdleTimeout(0); // Jetty would close an idle client. The route's pings find a dead one
        }
    }

    @Override
    protected void send(OutboundFrame.Kind kind, Piece piece) throws IOException {
        RemoteEndpoint.Basic client = session.getBasicRemote();
        switch (kind) {
            case TEXT -> client.sendText(piece.text(), piece.isLast());
            case BINARY -> client.sendBinary(piece.buffer(), piece.isLast());
            case PING -> client.sendPing(ByteBuffer.allocate(0));
        }
    }

    /** Tomcat splits text into smaller fragments anyway. */
    @Override
    int largestWhole(OutboundFrame.Kind kind) {
        return kind == OutboundFrame.Kind.TEXT && isOnTomcat ? Piece.SIZE : Piece.LARGEST_FRAME;
    }

    /** On Jetty, this is the only standard way to end a socket whose client neither reads nor answers. */
    private void closeWhenIdleFor(long millis) {
        if (!isOnTomcat) {
            session.setMaxIdleTimeout(millis);
        }
    }

    @Override
    void abortAfterClose() {
        if (!isClosedByContainer) {
            closeWhenIdleFor(ABORT_TIMEOUT_MILLIS);
        }
    }

    @Override
    protected void end(@Nullable WebSocketClose how) throws IOException {
        // The container's answer to a client's close can be stuck behind a frame too.
        closeWhenIdleFor(how == null && !isClosedByContainer ? ABORT_TIMEOUT_MILLIS : CLOSE_TIMEOUT_MILLIS);
        if (isClosedByContainer || !session.isOpen()) {
            return;
        }
        session.close(
                how == null
                        ? new CloseReason(CloseReason.CloseCodes.VIOLATED_POLICY, null)
                        : new CloseReason(CloseReason.CloseCodes.getCloseCode(how.code()), how.reason()));
        if (how == null) {
            socket.shutDown(); // otherwise Tomcat keeps its buffers while it waits for the client's close
        }
    }
}
