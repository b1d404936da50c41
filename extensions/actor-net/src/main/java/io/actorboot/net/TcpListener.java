package io.actorboot.net;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.Framing;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.internal.socket.TcpOptions;
import io.actorboot.net.internal.socket.TcpServer;
import io.actorboot.remote.Tls;
import io.actorboot.spi.MetaSpi;
import java.time.Duration;
import java.util.List;

/**
 * A TCP server for {@link ActorContext#spawnMeta}, which throws if it cannot be bound. Each client becomes a connection
 * of the process that handles its {@link Connected}, and closes with that process. When the server ends with {@code
 * SHUTDOWN}, its connections close too. Otherwise they stay open.
 *
 * <p>Immutable, and can be spawned any number of times: each {@code with} method returns a changed copy, and throws
 * {@link IllegalArgumentException} for a value that cannot work.
 */
public final class TcpListener implements MetaProcess {

    private final TcpOptions options;
    private final List<ActorRef> targets;
    private final int maxConnections;

    private TcpListener(TcpOptions options, List<ActorRef> targets, int maxConnections) {
        this.options = options;
        this.targets = targets;
        this.maxConnections = maxConnections;
    }

    /** Returns one at an address of this machine. Port 0 picks a free one, which {@link LocalAddress} asks for. */
    public static TcpListener on(String host, int port) {
        return new TcpListener(TcpOptions.at(host, port), List.of(), TcpServer.DEFAULT_MAX_CONNECTIONS);
    }

    private TcpListener with(TcpOptions changed) {
        return new TcpListener(changed, targets, maxConnections);
    }

    /** Gives the connections to these processes or pools on this node in turn, in place of the owner. */
    public TcpListener withTargets(ActorRef... inTurn) {
        return new TcpListener(options, List.of(inTurn), maxConnections);
    }

    /** Sets how many connections may be open, by default 10,000. One more is closed at once, and counted. */
    public TcpListener withMaxConnections(int limit) {
        if (limit < 1) {
            throw new IllegalArgumentException("the limit of connections must be positive, not " + limit);
        }
        return new TcpListener(options, targets, limit);
    }

    /** Sets the framing. The default is {@link Framing#raw()}. */
    public TcpListener withFraming(Framing framing) {
        return with(options.with(stream -> stream.withFraming(framing)));
    }

    /** Has each client speak TLS. Its context is asked for each, so a new certificate needs no restart. */
    public TcpListener withTls(Tls tls) {
        return with(options.withTls(tls));
    }

    /** Sets the {@link ConnectionInfo#tag()} of its connections. */
    public TcpListener withTag(String tag) {
        return with(options.with(stream -> stream.withTag(tag)));
    }

    /** Like {@link TcpClient#withWriteBuffer}, for each connection. */
    public TcpListener withWriteBuffer(int bytes) {
        return with(options.with(stream -> stream.withWriteBuffer(bytes)));
    }

    /** Like {@link TcpClient#withKeepAlive}, for each connection. */
    public TcpListener withKeepAlive(Duration period) {
        return with(options.withKeepAlive(period));
    }

    /** Like {@link TcpClient#withKeepAliveBytes}, for each connection. */
    public TcpListener withKeepAliveBytes(byte[] bytes, Duration quiet) {
        return with(options.with(stream -> stream.withKeepAliveBytes(bytes, quiet)));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        MetaSpi.of(ctx).become(new TcpServer(options, targets, maxConnections, Integer.MAX_VALUE));
    }
}
