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
 * A TCP server that passes its clients to actors. Start the server with {@link ActorContext#spawnMeta}, which throws if
 * the server cannot bind its address.
 *
 * <p>For each client, the server sends {@link Connected} to a target. By default, the target is the process that has
 * spawned the server. The client's connection belongs to the process that handles {@code Connected}, and closes when
 * the same process ends.
 *
 * <p>If the server ends with the status {@code SHUTDOWN}, its connections close too. If the server ends with any other
 * status, its connections stay open.
 *
 * <p>Immutable: each {@code with} method returns a changed copy, and throws {@link IllegalArgumentException} if its
 * argument is not valid. You can spawn the same instance any number of times.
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

    /**
     * Returns a server that listens at the given address of this machine when you spawn it. Port 0 chooses a free port.
     * To find out which port was chosen, call the server's ref with {@link LocalAddress}.
     */
    public static TcpListener on(String host, int port) {
        return new TcpListener(TcpOptions.at(host, port), List.of(), TcpServer.DEFAULT_MAX_CONNECTIONS);
    }

    private TcpListener with(TcpOptions changed) {
        return new TcpListener(changed, targets, maxConnections);
    }

    /**
     * Sets the processes or pools that get the connections. The server uses the targets in turn, and they must be on
     * this node. By default, the process that spawns the server gets all connections.
     */
    public TcpListener withTargets(ActorRef... inTurn) {
        return new TcpListener(options, List.of(inTurn), maxConnections);
    }

    /**
     * Sets how many connections may be open at the same time. The server closes each further connection at once, and
     * counts it. The default is 10,000.
     */
    public TcpListener withMaxConnections(int limit) {
        if (limit < 1) {
            throw new IllegalArgumentException("the limit of connections must be positive, not " + limit);
        }
        return new TcpListener(options, targets, limit);
    }

    /** Sets how the received bytes are split into messages. The default is {@link Framing#raw()}. */
    public TcpListener withFraming(Framing framing) {
        return with(options.with(stream -> stream.withFraming(framing)));
    }

    /**
     * Makes the server require TLS from every client. The server gets the SSL context from {@code tls} for each new
     * connection, so you can change the certificate without a restart.
     */
    public TcpListener withTls(Tls tls) {
        return with(options.withTls(tls));
    }

    /**
     * Sets the text that {@link ConnectionInfo#tag()} returns for each connection, so that a target can tell which
     * server a connection comes from.
     */
    public TcpListener withTag(String tag) {
        return with(options.with(stream -> stream.withTag(tag)));
    }

    /**
     * Sets how many bytes may wait to be written to one client that is not reading. When this limit has been reached,
     * the next write closes the client's connection. The default is 16 MB.
     */
    public TcpListener withWriteBuffer(int bytes) {
        return with(options.with(stream -> stream.withWriteBuffer(bytes)));
    }

    /**
     * Sets the time between the TCP keep-alive probes that the operating system sends on each idle connection. A
     * connection closes when three probes have had no answer. The time must be a whole number of seconds, and zero
     * switches the probes off. The default is 15 seconds.
     */
    public TcpListener withKeepAlive(Duration period) {
        return with(options.withKeepAlive(period));
    }

    /**
     * Makes each connection write the given bytes whenever it has written nothing for the time {@code quiet}. The
     * {@linkplain #withFraming framing} applies to these bytes, as to any other write.
     */
    public TcpListener withKeepAliveBytes(byte[] bytes, Duration quiet) {
        return with(options.with(stream -> stream.withKeepAliveBytes(bytes, quiet)));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        MetaSpi.of(ctx).become(new TcpServer(options, targets, maxConnections, Integer.MAX_VALUE));
    }
}
