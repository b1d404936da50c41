package io.actorboot.spring.internal.webmvc;

import io.actorboot.ExitStatus;
import io.actorboot.spring.internal.web.OutboundFrame;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.web.WebSocketClose;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.http.server.ServletServerHttpResponse;
import org.springframework.web.socket.BinaryMessage;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.PingMessage;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.server.support.DefaultHandshakeHandler;

/** Writes to a WebSocket client on a servlet container. */
final class ServletWebSocketChannel extends BlockingClientChannel {

    private final WebSocketSession session;

    ServletWebSocketChannel(WebClientConnection connection, WebSocketSession session, TomcatSocket socket) {
        super(connection, socket);
        this.session = session;
    }

    static void upgrade(HttpServletRequest in, HttpServletResponse out, WebClientConnection connection)
            throws IOException {
        HttpServletRequest offer = connection.route().compression() ? in : new WithoutExtensions(in);
        boolean upgraded = false;
        try (ServletServerHttpResponse response = new ServletServerHttpResponse(out)) {
            upgraded = new DefaultHandshakeHandler()
                    .doHandshake(
                            new ServletServerHttpRequest(offer),
                            response,
                            new ServletWebSocketReader(connection, new TomcatSocket(in)),
                            new HashMap<>());
        } finally {
            if (!upgraded) {
                connection.abort(ExitStatus.failure("the handshake failed"));
            }
        }
    }

    @Override
    void send(OutboundFrame.Kind kind, Piece piece) throws IOException {
        session.sendMessage(
                switch (kind) {
                    case TEXT -> new TextMessage(piece.text(), piece.isLast());
                    case BINARY -> new BinaryMessage(piece.buffer(), piece.isLast());
                    case PING -> new PingMessage();
                });
    }

    /** Tomcat splits text into smaller fragments anyway. */
    @Override
    int largestWhole(OutboundFrame.Kind kind) {
        return kind == OutboundFrame.Kind.TEXT ? Piece.SIZE : Piece.LARGEST_FRAME;
    }

    @Override
    void end(@Nullable WebSocketClose closeMessage) throws IOException {
        if (session.isOpen()) {
            session.close(
                    closeMessage == null
                            ? CloseStatus.POLICY_VIOLATION
                            : new CloseStatus(closeMessage.code(), closeMessage.reason()));
            if (closeMessage == null) {
                socket.shutDown(); // otherwise Tomcat keeps its buffers while it waits for the client's close
            }
        }
    }

    /** Hides the client's offer of compression, because Tomcat accepts every such offer. */
    private static final class WithoutExtensions extends HttpServletRequestWrapper {

        WithoutExtensions(HttpServletRequest request) {
            super(request);
        }

        @Override
        public Enumeration<String> getHeaders(String name) {
            return name.equalsIgnoreCase("Sec-WebSocket-Extensions")
                    ? Collections.emptyEnumeration()
                    : super.getHeaders(name);
        }
    }
}
