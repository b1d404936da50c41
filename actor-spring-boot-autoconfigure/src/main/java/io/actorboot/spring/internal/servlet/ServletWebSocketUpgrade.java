package io.actorboot.spring.internal.servlet;

import io.actorboot.ExitStatus;
import io.actorboot.spring.internal.web.WebClientConnection;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.websocket.DeploymentException;
import jakarta.websocket.Extension;
import jakarta.websocket.server.ServerContainer;
import jakarta.websocket.server.ServerEndpointConfig;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Answers a WebSocket handshake through the Jakarta API, which every servlet container has. Spring's own adapters are
 * not used, because most of them take only whole messages, whose size and number the node could then not limit.
 */
public final class ServletWebSocketUpgrade extends ServerEndpointConfig.Configurator {

    private final WebClientConnection connection;
    private final TomcatSocket socket;

    private ServletWebSocketUpgrade(WebClientConnection connection, TomcatSocket socket) {
        this.connection = connection;
        this.socket = socket;
    }

    public static void run(
            HttpServletRequest in,
            HttpServletResponse out,
            WebClientConnection connection,
            Optional<String> subprotocol)
            throws IOException {
        boolean isUpgraded = false;
        try {
            if (!(in.getServletContext().getAttribute(ServerContainer.class.getName())
                    instanceof ServerContainer container)) {
                throw new IllegalStateException("The web server has no support for WebSockets. Add the dependency"
                        + " spring-boot-starter-websocket.");
            }
            if (!"13".equals(in.getHeader("Sec-WebSocket-Version"))) {
                out.setHeader("Sec-WebSocket-Version", "13");
                out.setStatus(HttpServletResponse.SC_UPGRADE_REQUIRED);
                return;
            }
            ServerEndpointConfig config = ServerEndpointConfig.Builder.create(ServletWebSocketReader.class, "/")
                    .subprotocols(subprotocol.stream().toList())
                    .configurator(new ServletWebSocketUpgrade(connection, new TomcatSocket(in)))
                    .build();
            container.upgradeHttpToWebSocket(in, out, config, Map.of());
            isUpgraded = out.getStatus() == HttpServletResponse.SC_SWITCHING_PROTOCOLS;
            if (!isUpgraded && !out.isCommitted()) {
                out.setStatus(HttpServletResponse.SC_BAD_REQUEST);
            }
        } catch (DeploymentException e) {
            throw new IOException(e);
        } finally {
            if (!isUpgraded) {
                connection.abort(ExitStatus.failure("the handshake failed"));
            }
        }
    }

    @Override
    public <T> T getEndpointInstance(Class<T> type) {
        return type.cast(new ServletWebSocketReader(connection, socket));
    }

    @Override
    public List<Extension> getNegotiatedExtensions(List<Extension> installed, List<Extension> requested) {
        return requested.stream()
                .filter(offer ->
                        connection.route().compression() && offer.getName().equals("permessage-deflate"))
                .toList();
    }

    @Override
    public String getNegotiatedSubprotocol(List<String> supported, List<String> requested) {
        return supported.isEmpty() ? "" : supported.getFirst();
    }

    /** The route has checked the origin. */
    @Override
    public boolean checkOrigin(String origin) {
        return true;
    }
}
