package io.actorboot.net;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.Disconnected;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.internal.socket.SseSource;
import io.actorboot.net.internal.socket.WebAddress;
import io.actorboot.remote.Tls;
import io.actorboot.spi.MetaSpi;
import java.time.Duration;

/**
 * A client that reads a stream of server-sent events (SSE). Start the client with {@link ActorContext#spawnMeta}, which
 * blocks until the stream is open, and throws if the stream cannot be opened.
 *
 * <p>The client sends messages to its target, which by default is the process that has spawned the client. The target
 * gets {@link Connected}, then an {@link SseReceived} for each event, and finally {@link Disconnected}.
 *
 * <p>When the stream ends or breaks, the client connects again and sends the header {@code Last-Event-ID}. Before it
 * connects again, the client waits for 3 seconds, or for the {@code retry} time that the server has sent. A response
 * with status 204 ends the client normally. Any other response that is not an event stream ends the client with a
 * failure.
 *
 * <p>The client follows up to ten redirects. It sends your headers only to the origin of the address that you have
 * given.
 *
 * <p>Immutable: each {@code with} method returns a changed copy, and throws {@link IllegalArgumentException} if its
 * argument is not valid. You can spawn the same instance any number of times.
 */
public final class SseClient implements MetaProcess {

    private final WebAddress address;
    private final String firstId;

    private SseClient(WebAddress address, String firstId) {
        this.address = address;
        this.firstId = firstId;
    }

    /** Returns a client for an {@code http} or {@code https} address. The client connects when you spawn it. */
    public static SseClient to(String address) {
        return new SseClient(WebAddress.of(address, "http", "https"), "");
    }

    /** Adds a header to each request. */
    public SseClient withHeader(String name, String value) {
        return new SseClient(address.withHeader(name, value), firstId);
    }

    /** Sets the header {@code Last-Event-ID} of the first request. */
    public SseClient withLastEventId(String id) {
        var unused = address.withHeader("Last-Event-ID", SseSource.headerOf(id));
        return new SseClient(address, id);
    }

    /** Sets how long each request may wait for the response headers. The default is 15 seconds. */
    public SseClient withConnectTimeout(Duration timeout) {
        return new SseClient(address.with(tcp -> tcp.withConnectTimeout(timeout)), firstId);
    }

    /**
     * Sets the TLS settings for an {@code https} address. By default, the client trusts the same certificates as the
     * JVM.
     */
    public SseClient withTls(Tls tls) {
        return new SseClient(address.withTls(tls), firstId);
    }

    /**
     * Sets the maximum size in bytes of an event, including its field names. A larger event ends the client. The
     * default is 16 MB.
     */
    public SseClient withMaxSize(int bytes) {
        return new SseClient(address.withMaxSize(bytes), firstId);
    }

    /**
     * Sets the process that gets the client's messages. The target must be on this node. By default, the target is the
     * process that spawns the client. The client ends when either the target or the spawning process ends.
     */
    public SseClient withTarget(ActorRef target) {
        return new SseClient(address.withStream(stream -> stream.withTarget(target)), firstId);
    }

    /** Sets the text that {@link ConnectionInfo#tag()} returns, so that the target can tell its connections apart. */
    public SseClient withTag(String tag) {
        return new SseClient(address.withStream(stream -> stream.withTag(tag)), firstId);
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        MetaSpi.of(ctx).become(new SseSource(address, firstId));
    }
}
