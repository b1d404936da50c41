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
 * A client that opens a WebSocket connection. Start the client with {@link ActorContext#spawnMeta}, which blocks until
 * the handshake has finished, and throws if the handshake fails.
 *
 * <p>Use the connection in the same way as the connection of a {@link TcpClient}. A {@code String} is a text message,
 * and a {@code byte[]} is a binary message.
 *
 * <p>When you end the connection, the close code depends on the exit status. The code is 1000 for a normal status, 1001
 * for {@code SHUTDOWN}, and 1011 for any other status. The client never reconnects by itself.
 *
 * <p>Immutable: each {@code with} method returns a changed copy, and throws {@link IllegalArgumentException} if its
 * argument is not valid. You can spawn the same instance any number of times.
 */
public final class WebSocketClient implements MetaProcess {

    private final WebAddress address;
    private final boolean compression;

    private WebSocketClient(WebAddress address, boolean compression) {
        this.address = address;
        this.compression = compression;
    }

    /** Returns a client for a {@code ws} or {@code wss} address. The client connects when you spawn it. */
    public static WebSocketClient to(String address) {
        return new WebSocketClient(WebAddress.of(address, "ws", "wss"), false);
    }

    private WebSocketClient with(WebAddress changed) {
        return new WebSocketClient(changed, compression);
    }

    /**
     * Adds a header to the handshake request. To ask for subprotocols, add the header {@code Sec-WebSocket-Protocol}.
     * The handshake then fails unless the server agrees to one of the subprotocols.
     */
    public WebSocketClient withHeader(String name, String value) {
        return with(address.withHeader(name, value));
    }

    /** Sets whether the client offers compression ({@code permessage-deflate}) to the server. The default is false. */
    public WebSocketClient withCompression(boolean offered) {
        return new WebSocketClient(address, offered);
    }

    /** Sets how long connecting and the handshake may take. The default is 15 seconds. */
    public WebSocketClient withConnectTimeout(Duration timeout) {
        return with(address.with(tcp -> tcp.withConnectTimeout(timeout)));
    }

    /**
     * Sets the TLS settings for a {@code wss} address. By default, the client trusts the same certificates as the JVM.
     */
    public WebSocketClient withTls(Tls tls) {
        return with(address.withTls(tls));
    }

    /**
     * Sets the maximum size in bytes of a received message. A larger message closes the connection with the code 1009.
     * The default is 16 MB.
     */
    public WebSocketClient withMaxSize(int bytes) {
        return with(address.withMaxSize(bytes));
    }

    /**
     * Sets how many bytes may wait to be written while the server is not reading. When this limit has been reached, the
     * next write closes the connection. The default is 16 MB.
     */
    public WebSocketClient withWriteBuffer(int bytes) {
        return with(address.withStream(stream -> stream.withWriteBuffer(bytes)));
    }

    /**
     * Sets the process that gets the connection's messages. The target must be on this node. By default, the target is
     * the process that spawns the client. The connection closes when either the target or the spawning process ends.
     */
    public WebSocketClient withTarget(ActorRef target) {
        return with(address.withStream(stream -> stream.withTarget(target)));
    }

    /** Sets the text that {@link ConnectionInfo#tag()} returns, so that the target can tell its connections apart. */
    public WebSocketClient withTag(String tag) {
        return with(address.withStream(stream -> stream.withTag(tag)));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        SocketClients.webSocket(ctx, address, compression);
    }
}
