package io.actorboot.net.internal.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.SseReceived;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.InboundFlow;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** An SSE client: one request after another, which its target sees as one connection. */
public final class SseSource implements MetaProcess, SseParser.Listener {

    /** So that a server which says 0 is not asked in a tight loop. */
    private static final Duration SHORTEST_RETRY = Duration.ofMillis(50);

    private static final String MEDIA_TYPE = "text/event-stream";

    private final WebAddress address;
    private final AtomicLong requests = new AtomicLong();
    private final AtomicLong bytesIn = new AtomicLong();
    private volatile String lastId;
    private volatile Duration retry = Duration.ofSeconds(3);
    private volatile @Nullable Response response;
    private @Nullable MetaContext context;
    private @Nullable InboundFlow inlet;
    private @Nullable Losses outages;

    // Guarded by this.
    private @Nullable Cancellable timer;
    private @Nullable Thread dialling;
    private boolean stopped;

    public SseSource(WebAddress address, String firstId) {
        this.address = address;
        this.lastId = firstId;
    }

    /** A header has bytes, and these are UTF-8. It cannot have a control character, or white space at its ends. */
    public static String headerOf(String id) {
        return new String(id.strip().getBytes(UTF_8), StandardCharsets.ISO_8859_1);
    }

    @Override
    public void onStart(MetaContext ctx) throws IOException, InterruptedException {
        context = ctx;
        inlet = new InboundFlow(
                ctx,
                address.tcp().stream().target(),
                () -> requireNonNull(response).resume());
        outages = new Losses(ctx, "An event stream is interrupted");
        Response first = SocketRuntime.of(ctx).connect(address.tcp(), Response::new);
        if (first.verdict != null && !first.verdict.isNormal()) {
            first.abort();
            throw new IOException("could not open the event stream of "
                    + SocketRuntime.nameOf(address.tcp().address()) + ": " + first.verdict.reason());
        }
        response = first;
        inlet.greet(first.facts(address.tcp().stream(), address.path(), first.headers));
        follow(first);
    }

    private synchronized void follow(Response next) {
        response = next;
        if (stopped || next.verdict != null) {
            next.abort();
            requireNonNull(inlet).end(requireNonNullElse(next.verdict, ExitStatus.NORMAL));
        } else {
            next.execute(next::begin);
        }
    }

    private synchronized void reconnectLater() {
        if (!stopped) {
            NodeSpi node = NodeSpi.of(MetaSpi.of(requireNonNull(context)).node());
            timer = node.time().schedule(retry.toNanos(), () -> Thread.startVirtualThread(this::reconnect));
        }
    }

    private void reconnect() {
        synchronized (this) {
            if (stopped) {
                return;
            }
            dialling = Thread.currentThread();
        }
        try {
            follow(SocketRuntime.of(requireNonNull(context)).connect(address.tcp(), Response::new));
        } catch (IOException e) {
            requireNonNull(outages).count(e.getMessage());
            reconnectLater();
        } catch (InterruptedException | RuntimeException e) {
            requireNonNull(inlet).end(ExitStatus.failure(e));
        }
    }

    @Override
    public void event(String name, String data, String id) {
        ActorRef self = requireNonNull(context).self();
        requireNonNull(inlet)
                .pass(
                        new SseReceived(self, name, data, Optional.of(id).filter(own -> !own.isEmpty())),
                        name.length() + data.length() + id.length());
    }

    @Override
    public void lastId(String id) {
        lastId = id;
    }

    @Override
    public void retry(Duration delay) {
        retry = Collections.max(List.of(delay, SHORTEST_RETRY));
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        Response present = requireNonNull(response);
        Map<String, String> entries = present.describe();
        entries.put("bytesIn", bytesIn.toString());
        entries.put("open", String.valueOf(present.channel().isActive()));
        entries.put("requests", requests.toString());
        entries.put("lastEventId", Texts.safe(lastId));
        return entries;
    }

    @Override
    public synchronized void onStop(MetaContext ctx, ExitStatus status) {
        stopped = true;
        Optional.ofNullable(timer).ifPresent(Cancellable::cancel);
        Optional.ofNullable(dialling).ifPresent(Thread::interrupt);
        requireNonNull(response).abort();
        requireNonNull(inlet).disconnect(status);
    }

    /** One request's answer. It is ready with its headers. */
    private final class Response extends Reader {

        private final SseParser parser = new SseParser(lastId, address.maxSize(), SseSource.this);

        /** The content that has come and is not parsed yet, which is that of one read at the most. */
        private final Deque<ByteBuffer> unparsed = new ArrayDeque<>(0);

        private final HttpRequest request = request();
        private Map<String, List<String>> headers = Map.of();

        /** Set if this answer ends the client. */
        private @Nullable ExitStatus verdict;

        private boolean begun;
        private boolean atEnd;

        private HttpRequest request() {
            URI uri = address.uri();
            HttpRequest made = new DefaultFullHttpRequest(
                    HttpVersion.HTTP_1_1,
                    HttpMethod.GET,
                    address.path() + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery()));
            made.headers()
                    .set("Host", uri.getRawAuthority())
                    .set("Accept", MEDIA_TYPE)
                    .set("Cache-Control", "no-cache")
                    .setAll(address.requestHeaders());
            if (!lastId.isBlank()) {
                made.headers().set("Last-Event-ID", headerOf(lastId));
            }
            return made;
        }

        @Override
        void opened() {
            requests.incrementAndGet();
            addBefore(new HttpClientCodec());
            var unused = channel().writeAndFlush(request);
        }

        @Override
        void read(Object message) {
            if (message instanceof HttpResponse head && head.status().codeClass() != HttpStatusClass.INFORMATIONAL) {
                headers = WebAddress.headersOf(head);
                verdict = verdictOn(head);
                setReading(false);
                ready.complete(true);
            } else if (message instanceof HttpContent part && ready.isDone() && verdict == null) {
                bytesIn.addAndGet(part.content().readableBytes());
                unparsed.add(ByteBuffer.wrap(ByteBufUtil.getBytes(part.content())));
                pump();
                if (part instanceof LastHttpContent) {
                    end(ExitStatus.NORMAL);
                }
            }
        }

        private @Nullable ExitStatus verdictOn(HttpResponse head) {
            if (head.status().equals(HttpResponseStatus.NO_CONTENT)) {
                return ExitStatus.of(ExitStatus.Kind.NORMAL, "the server has answered 204", null);
            }
            if (!head.status().equals(HttpResponseStatus.OK)
                    || head.decoderResult().isFailure()) {
                return WebAddress.refusal(head);
            }
            String type = String.valueOf(HttpUtil.getMimeType(head)).strip();
            return type.equalsIgnoreCase(MEDIA_TYPE)
                    ? null
                    : ExitStatus.failure("the answer's type is " + Texts.safe(type) + ", not " + MEDIA_TYPE);
        }

        @Override
        void ended(ExitStatus status) {
            if (!status.isNormal()) {
                requireNonNull(outages).count(status.reason());
            }
            atEnd = true;
            abort();
            pump();
        }

        void begin() {
            begun = true;
            pump();
        }

        void resume() {
            execute(this::pump);
        }

        private void pump() {
            InboundFlow to = requireNonNull(inlet);
            try {
                while (begun && !unparsed.isEmpty() && to.hasRoom()) {
                    parser.feed(unparsed.remove());
                }
            } catch (ActorException e) {
                begun = false;
                abort();
                to.end(ExitStatus.failure(String.valueOf(e.getMessage())));
            }
            if (begun && atEnd && unparsed.isEmpty()) {
                begun = false;
                reconnectLater();
            }
            setReading(begun && unparsed.isEmpty() && to.hasRoom());
        }
    }
}
