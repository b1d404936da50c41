package io.actorboot.net.internal.socket;

import io.actorboot.io.MetaContext;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.io.InboundFlow;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Starts a client meta-process. Each method blocks until it has connected, and then replaces the public client object
 * with the connection.
 */
public final class SocketClients {

    private SocketClients() {}

    public static void tcp(MetaContext ctx, TcpOptions options) throws Exception {
        start(ctx, options, () -> new TcpConnection(options.stream(), true));
    }

    public static void webSocket(MetaContext ctx, WebAddress address, boolean compression) throws Exception {
        start(ctx, address.tcp(), () -> new WebSocketConnection(address, compression));
    }

    private static void start(MetaContext ctx, TcpOptions options, Supplier<DuplexConnection> connections)
            throws Exception {
        Optional.ofNullable(options.stream().target()).ifPresent(target -> InboundFlow.checked(ctx, target));
        DuplexConnection connection = SocketRuntime.of(ctx).connect(options, connections);
        try {
            MetaSpi.of(ctx).become(connection);
        } catch (Exception | Error e) {
            connection.abort();
            throw e;
        }
    }
}
