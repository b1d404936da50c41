package io.actorboot.net;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.Disconnected;
import io.actorboot.io.Framing;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.internal.socket.SocketClients;
import io.actorboot.net.internal.socket.TcpOptions;
import io.actorboot.remote.Tls;
import java.time.Duration;

/**
 * A client that opens a TCP connection. Start the client with {@link ActorContext#spawnMeta}, which blocks until the
 * connection is open, and throws if the connection cannot be opened.
 *
 * <p>The connection sends messages to its target, which by default is the process that has spawned the client. The
 * target gets {@link Connected}, then a message for each frame that arrives, and finally {@link Disconnected}.
 *
 * <p>To write, send a {@code String} or a {@code byte[]} to the connection's ref. If you use a call instead of a send,
 * the reply comes when the data has been written.
 *
 * <p>Immutable: each {@code with} method returns a changed copy, and throws {@link IllegalArgumentException} if its
 * argument is not valid. You can spawn the same instance any number of times.
 */
public final class TcpClient implements MetaProcess {

    private final TcpOptions options;

    private TcpClient(TcpOptions options) {
        this.options = options;
    }

    /** Returns a client for the given host and port. The client connects when you spawn it. */
    public static TcpClient to(String host, int port) {
        return new TcpClient(TcpOptions.at(host, port));
    }

    /**
     * Sets the process that gets the connection's messages. The target must be on this node. By default, the target is
     * the process that spawns the client. The connection closes when either the target or the spawning process ends.
     */
    public TcpClient withTarget(ActorRef target) {
        return new TcpClient(options.with(stream -> stream.withTarget(target)));
    }

    /** Sets how the received bytes are split into messages. The default is {@link Framing#raw()}. */
    public TcpClient withFraming(Framing framing) {
        return new TcpClient(options.with(stream -> stream.withFraming(framing)));
    }

    /** Makes the connection use TLS. The client checks that the server's certificate is valid for the host. */
    public TcpClient withTls(Tls tls) {
        return new TcpClient(options.withTls(tls));
    }

    /** Sets the text that {@link ConnectionInfo#tag()} returns, so that the target can tell its connections apart. */
    public TcpClient withTag(String tag) {
        return new TcpClient(options.with(stream -> stream.withTag(tag)));
    }

    /** Sets how long connecting may take, including the TLS handshake. The default is 15 seconds. */
    public TcpClient withConnectTimeout(Duration timeout) {
        return new TcpClient(options.withConnectTimeout(timeout));
    }

    /**
     * Sets how many bytes may wait to be written while the server is not reading. When this limit has been reached, the
     * next write closes the connection. The default is 16 MB.
     */
    public TcpClient withWriteBuffer(int bytes) {
        return new TcpClient(options.with(stream -> stream.withWriteBuffer(bytes)));
    }

    /**
     * Sets the time between the TCP keep-alive probes that the operating system sends on an idle connection. The
     * connection closes when three probes have had no answer. The time must be a whole number of seconds, and zero
     * switches the probes off. The default is 15 seconds.
     */
    public TcpClient withKeepAlive(Duration period) {
        return new TcpClient(options.withKeepAlive(period));
    }

    /**
     * Makes the connection write the given bytes whenever it has written nothing for the time {@code quiet}. The
     * {@linkplain #withFraming framing} applies to these bytes, as to any other write.
     */
    public TcpClient withKeepAliveBytes(byte[] bytes, Duration quiet) {
        return new TcpClient(options.with(stream -> stream.withKeepAliveBytes(bytes, quiet)));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        SocketClients.tcp(ctx, options);
    }
}
