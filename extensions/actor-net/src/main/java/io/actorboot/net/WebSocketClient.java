package io.actorboot.net;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.internal.socket.SocketClients;
import io.actorboot.net.internal.socket.WebAddress;
import io.actorboot.remote.Tls;
import java.time.Duration;

/**
 * A WebSocket for {@link ActorContext#spawnMeta}, which blocks until the handshake is over, or throws why it has
 * failed. It is used like a {@link TcpClient}: a {@code String} is a text message, and a {@code byte[]} a binary one.
 * It closes with 1000 for a normal status, 1001 for {@code SHUTDOWN} and else 1011, and does not connect again.
 *
 * <p>Immutable, and can be spawned any number of times: each {@code with} method returns a changed copy, and throws
 * {@link IllegalArgumentException} for a value that cannot work.
 */
public final class WebSocketClient implements MetaProcess {

    private final WebAddress address;
    private final boolean compression;

    private WebSocketClient(WebAddress address, boolean compression) {
        this.address = address;
        this.compression = compression;
    }

    /** Returns one to a {@code ws} or {@code wss} address. */
    public static WebSocketClient to(String address) {
        return new WebSocketClient(WebAddress.of(address, "ws", "wss"), false);
    }

    private WebSocketClient with(WebAddress changed) {
        return new WebSocketClient(changed, compression);
    }

    /**
     * Adds a header to the handshake. {@code Sec-WebSocket-Protocol} asks for subprotocols, of which one must be
     * granted.
     */
    public WebSocketClient withHeader(String name, String value) {
        return with(address.withHeader(name, value));
    }

    /** Sets whether it offers {@code permessage-deflate}. By default it does not. */
    public WebSocketClient withCompression(boolean offered) {
        return new WebSocketClient(address, offered);
    }

    /** Sets how long connecting and the handshake may take. The default is 15 seconds. */
    public WebSocketClient withConnectTimeout(Duration timeout) {
        return with(address.with(tcp -> tcp.withConnectTimeout(timeout)));
    }

    /** Sets the certificates for a {@code wss} address, in place of the JVM's. */
    public WebSocketClient withTls(Tls tls) {
        return with(address.withTls(tls));
    }

    /** Sets the largest message that is read, by default 16 MB. A larger one closes it with 1009. */
    public WebSocketClient withMaxSize(int bytes) {
        return with(address.withMaxSize(bytes));
    }

    /** Like {@link TcpClient#withWriteBuffer}. */
    public WebSocketClient withWriteBuffer(int bytes) {
        return with(address.withStream(stream -> stream.withWriteBuffer(bytes)));
    }

    /** Sets who on this node gets its messages, in place of its owner. It also ends with that process. */
    public WebSocketClient withTarget(ActorRef target) {
        return with(address.withStream(stream -> stream.withTarget(target)));
    }

    /** Sets its {@link ConnectionInfo#tag()}. */
    public WebSocketClient withTag(String tag) {
        return with(address.withStream(stream -> stream.withTag(tag)));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        SocketClients.webSocket(ctx, address, compression);
    }
}
