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
 * A TCP connection for {@link ActorContext#spawnMeta}, which blocks until it is made, or throws why it cannot be. Its
 * target gets {@link Connected}, each frame and last {@link Disconnected}. It writes each {@code String} or {@code
 * byte[]} that it is sent, and answers a call with one when that is written.
 *
 * <p>Immutable, and can be spawned any number of times: each {@code with} method returns a changed copy, and throws
 * {@link IllegalArgumentException} for a value that cannot work.
 */
public final class TcpClient implements MetaProcess {

    private final TcpOptions options;

    private TcpClient(TcpOptions options) {
        this.options = options;
    }

    /** Returns one to an address. */
    public static TcpClient to(String host, int port) {
        return new TcpClient(TcpOptions.at(host, port));
    }

    /** Sets who on this node gets its messages, in place of its owner. It also ends with that process. */
    public TcpClient withTarget(ActorRef target) {
        return new TcpClient(options.with(stream -> stream.withTarget(target)));
    }

    /** Sets the framing. The default is {@link Framing#raw()}. */
    public TcpClient withFraming(Framing framing) {
        return new TcpClient(options.with(stream -> stream.withFraming(framing)));
    }

    /** Has it speak TLS, and check that the certificate is the host's. */
    public TcpClient withTls(Tls tls) {
        return new TcpClient(options.withTls(tls));
    }

    /** Sets its {@link ConnectionInfo#tag()}. */
    public TcpClient withTag(String tag) {
        return new TcpClient(options.with(stream -> stream.withTag(tag)));
    }

    /** Sets how long connecting and TLS may take. The default is 15 seconds. */
    public TcpClient withConnectTimeout(Duration timeout) {
        return new TcpClient(options.withConnectTimeout(timeout));
    }

    /** Sets how many bytes may wait for the other end to read them, by default 16 MB. A write past that closes it. */
    public TcpClient withWriteBuffer(int bytes) {
        return new TcpClient(options.with(stream -> stream.withWriteBuffer(bytes)));
    }

    /**
     * Sets the whole seconds between the system's probes of a quiet connection, by default 15, or zero for none. It
     * closes when three have had no answer.
     */
    public TcpClient withKeepAlive(Duration period) {
        return new TcpClient(options.withKeepAlive(period));
    }

    /** Has these bytes written, like any message, whenever nothing else has been for so long. */
    public TcpClient withKeepAliveBytes(byte[] bytes, Duration quiet) {
        return new TcpClient(options.with(stream -> stream.withKeepAliveBytes(bytes, quiet)));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        SocketClients.tcp(ctx, options);
    }
}
