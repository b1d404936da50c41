package io.actorboot.net.internal.socket;

import io.actorboot.io.MetaContext;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.io.InboundFlow;
import java.util.Optional;
import java.util.function.Supplier;

/** Connects, and has the connection take the place of its description. Both block. */
public final class Clients {

    private Clients() {}

    public static void tcp(MetaContext ctx, TcpOptions options) throws Exception {
        start(ctx, options, () -> new TcpConnection(options.stream(), true));
    }

    public static void webSocket(MetaContext ctx, WebAddress address, boolean compression) throws Exception {
        start(ctx, address.tcp(), () -> new WebSocketConnection(address, compression));
    }

    private static void start(MetaContext ctx, TcpOptions options, Supplier<Duplex> connections) throws Exception {
        Optional.ofNullable(options.stream().target()).ifPresent(target -> InboundFlow.checked(ctx, target));
        Duplex connection = SocketRuntime.of(ctx).connect(options, connections);
        try {
            MetaSpi.of(ctx).become(connection);
        } catch (Exception | Error e) {
            connection.abort();
            throw e;
        }
    }
}
