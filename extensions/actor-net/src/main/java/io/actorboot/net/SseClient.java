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
 * A reader of server-sent events for {@link ActorContext#spawnMeta}, which blocks until the stream is open, or throws
 * why it is not. Its target gets {@link Connected}, each {@link SseReceived} and last {@link Disconnected}. When the
 * stream ends or breaks, it connects again after 3 seconds or the server's {@code retry}, with {@code Last-Event-ID}.
 * It follows up to ten redirects, and sends its headers only to the origin of its own address.
 * The answer 204 ends it normally, and any other that is no event stream with a failure.
 *
 * <p>Immutable, and can be spawned any number of times: each {@code with} method returns a changed copy, and throws
 * {@link IllegalArgumentException} for a value that cannot work.
 */
public final class SseClient implements MetaProcess {

    private final WebAddress address;
    private final String firstId;

    private SseClient(WebAddress address, String firstId) {
        this.address = address;
        this.firstId = firstId;
    }

    /** Returns one to an {@code http} or {@code https} address. */
    public static SseClient to(String address) {
        return new SseClient(WebAddress.of(address, "http", "https"), "");
    }

    /** Adds a header to each request. */
    public SseClient withHeader(String name, String value) {
        return new SseClient(address.withHeader(name, value), firstId);
    }

    /** Sets the {@code Last-Event-ID} of the first request. */
    public SseClient withLastEventId(String id) {
        var unused = address.withHeader("Last-Event-ID", SseSource.headerOf(id));
        return new SseClient(address, id);
    }

    /** Sets how long each request may wait for its answer's headers. The default is 15 seconds. */
    public SseClient withConnectTimeout(Duration timeout) {
        return new SseClient(address.with(tcp -> tcp.withConnectTimeout(timeout)), firstId);
    }

    /** Sets the certificates for an {@code https} address, in place of the JVM's. */
    public SseClient withTls(Tls tls) {
        return new SseClient(address.withTls(tls), firstId);
    }

    /** Sets the largest event, with its field names, by default 16 MB. A larger one ends it. */
    public SseClient withMaxSize(int bytes) {
        return new SseClient(address.withMaxSize(bytes), firstId);
    }

    /** Sets who on this node gets its messages, in place of its owner. It also ends with that process. */
    public SseClient withTarget(ActorRef target) {
        return new SseClient(address.withStream(stream -> stream.withTarget(target)), firstId);
    }

    /** Sets its {@link ConnectionInfo#tag()}. */
    public SseClient withTag(String tag) {
        return new SseClient(address.withStream(stream -> stream.withTag(tag)), firstId);
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        MetaSpi.of(ctx).become(new SseSource(address, firstId));
    }
}
