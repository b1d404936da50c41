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
import io.actorboot.net.internal.bytes.SafeText;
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
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The meta-process of an SSE client. It sends a new request whenever a response ends, and its target sees all the
 * responses as one connection.
 */
public final class SseSource implements MetaProcess, SseParser.Listener {

    /** Prevents a tight reconnect loop when a server asks for a delay of 0. */
    private static final Duration MIN_RETRY_DELAY = Duration.ofMillis(50);

    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
    private static final int MAX_REDIRECTS = 10;

    private static final String MEDIA_TYPE = "text/event-stream";

    private final WebAddress address;
    private final AtomicLong requests = new AtomicLong();
    private final AtomicLong bytesIn = new AtomicLong();
    private volatile String lastId;
    private volatile Duration retry = Duration.ofSeconds(3);
    private volatile @Nullable ResponseHandler response;
    private @Nullable MetaContext context;
    private @Nullable InboundFlow inbound;
    private @Nullable DropCounter outages;

    // Guarded by this.
    private @Nullable Cancellable timer;
    private @Nullable Thread reconnectThread;
    private boolean stopped;

    public SseSource(WebAddress address, String firstId) {
        this.address = address;
        this.lastId = firstId;
    }

    /**
     * Encodes an event id as a header value, with one character for each UTF-8 byte. A header value cannot contain
     * control characters, or begin or end with white space.
     */
    public static String headerOf(String id) {
        return new String(id.strip().getBytes(UTF_8), StandardCharsets.ISO_8859_1);
    }

    @Override
    public void onStart(MetaContext ctx) throws IOException, InterruptedException {
        context = ctx;
        ActorRef target = address.tcp().stream().target();
        if (target != null) {
            InboundFlow.checked(ctx, target);
        }
        outages = new DropCounter(ctx, "An event stream is interrupted");
        ResponseHandler first = open();
        if (first.finalStatus != null && !first.finalStatus.isNormal()) {
            first.abort();
            throw new IOException("could not open the event stream of "
                    + SocketRuntime.nameOf(address.tcp().address()) + ": " + first.finalStatus.reason());
        }
        response = first;
        inbound = new InboundFlow(
                ctx,
                target,
                first.meter().account,
                () -> requireNonNull(response).resume());
        inbound.sendConnected(first.connectionInfo(address.tcp().stream(), address.path(), first.headers));
        startReading(first);
    }

    /** Sends a request, and follows its redirects. Each request begins at the client's own address again. */
    private ResponseHandler open() throws IOException, InterruptedException {
        WebAddress next = address;
        for (int redirects = 0; ; redirects++) {
            WebAddress asked = next;
            ResponseHandler answer =
                    SocketRuntime.of(requireNonNull(context)).connect(asked.tcp(), () -> new ResponseHandler(asked));
            if (answer.location == null) {
                return answer;
            }
            if (redirects == MAX_REDIRECTS) {
                answer.finalStatus = ExitStatus.failure("it is redirected more than " + MAX_REDIRECTS + " times");
                return answer;
            }
            try {
                next = asked.redirectedTo(answer.location);
            } catch (IllegalArgumentException e) {
                answer.finalStatus =
                        ExitStatus.failure(SafeText.sanitize("its redirect is not followed: " + e.getMessage()));
                return answer;
            }
            answer.abort();
        }
    }

    private synchronized void startReading(ResponseHandler next) {
        response = next;
        if (stopped || next.finalStatus != null) {
            next.abort();
            requireNonNull(inbound).end(requireNonNullElse(next.finalStatus, ExitStatus.NORMAL));
        } else {
            requireNonNull(inbound).chargeTo(next.meter().account);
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
            reconnectThread = Thread.currentThread();
        }
        try {
            startReading(open());
        } catch (IOException e) {
            requireNonNull(outages).record(e.getMessage());
            reconnectLater();
        } catch (InterruptedException | RuntimeException e) {
            requireNonNull(inbound).end(ExitStatus.failure(e));
        }
    }

    @Override
    public void event(String name, String data, String id) {
        ActorRef self = requireNonNull(context).self();
        requireNonNull(inbound)
                .deliverText(
                        new SseReceived(self, name, data, Optional.of(id).filter(own -> !own.isEmpty())),
                        (long) name.length() + data.length() + id.length());
    }

    @Override
    public void lastId(String id) {
        lastId = id;
    }

    @Override
    public void retry(Duration delay) {
        retry = Collections.max(List.of(delay, MIN_RETRY_DELAY));
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        ResponseHandler current = requireNonNull(response);
        Map<String, String> entries = current.describe();
        entries.put("bytesIn", bytesIn.toString());
        entries.put("open", String.valueOf(current.channel().isActive()));
        entries.put("requests", requests.toString());
        entries.put("lastEventId", SafeText.sanitize(lastId));
        return entries;
    }

    @Override
    public synchronized void onStop(MetaContext ctx, ExitStatus status) {
        stopped = true;
        Optional.ofNullable(timer).ifPresent(Cancellable::cancel);
        Optional.ofNullable(reconnectThread).ifPresent(Thread::interrupt);
        ResponseHandler last = requireNonNull(response);
        last.abort();
        last.execute(last::discardInput);
        requireNonNull(inbound).disconnect(status);
    }

    /** Sends one request and reads its response. It is ready when the response headers have arrived. */
    private final class ResponseHandler extends SocketHandler {

        /** The memory of a queued piece of content, in addition to its bytes. */
        private static final int PIECE_OVERHEAD = 96;

        private SseParser parser = newParser();

        /** Content that has been received but not yet parsed. It never holds more than the content of one read. */
        private final Deque<ByteBuffer> unparsed = new ArrayDeque<>(0);

        private final HttpRequest request;
        private Map<String, List<String>> headers = Map.of();

        /** The status with which the client stops, or null if this response is a valid event stream. */
        private @Nullable ExitStatus finalStatus;

        /** Where the response redirects to, or null if it is no redirect. */
        private @Nullable String location;

        private boolean begun;
        private boolean atEnd;
        private long unparsedBytes;

        ResponseHandler(WebAddress asked) {
            this.request = requestTo(asked);
        }

        private SseParser newParser() {
            return new SseParser(lastId, address.maxSize(), SseSource.this);
        }

        @Override
        long heldBytes() {
            return unparsedBytes + parser.heldBytes();
        }

        @Override
        void discardInput() {
            begun = false;
            unparsed.clear();
            unparsedBytes = 0;
            parser = newParser();
            setDelivering(false);
        }

        @Override
        void onCutOff() {
            // Before that, the attempt to connect fails instead.
            if (ready.isDone()) {
                requireNonNull(context).stop(InboundFlow.CUT_OFF);
            }
        }

        private HttpRequest requestTo(WebAddress asked) {
            URI uri = asked.uri();
            HttpRequest get = new DefaultFullHttpRequest(
                    HttpVersion.HTTP_1_1,
                    HttpMethod.GET,
                    asked.path() + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery()));
            get.headers()
                    .set("Host", uri.getRawAuthority())
                    .set("Accept", MEDIA_TYPE)
                    .set("Cache-Control", "no-cache")
                    .setAll(asked.requestHeaders());
            if (!lastId.isBlank()) {
                get.headers().set("Last-Event-ID", headerOf(lastId));
            }
            return get;
        }

        @Override
        void onOpened() {
            requests.incrementAndGet();
            addBefore(new HttpClientCodec());
            var unused = channel().writeAndFlush(request);
        }

        @Override
        void onRead(Object message) {
            if (message instanceof HttpResponse head && head.status().codeClass() != HttpStatusClass.INFORMATIONAL) {
                headers = WebAddress.headersOf(head);
                finalStatus = finalStatusOf(head);
                location = REDIRECTS.contains(head.status().code())
                        ? head.headers().get("Location")
                        : null;
                setReading(false);
                ready.complete(true);
            } else if (message instanceof HttpContent part && ready.isDone() && finalStatus == null) {
                bytesIn.addAndGet(part.content().readableBytes());
                unparsedBytes += part.content().readableBytes() + PIECE_OVERHEAD;
                unparsed.add(ByteBuffer.wrap(ByteBufUtil.getBytes(part.content())));
                pump();
                if (part instanceof LastHttpContent) {
                    end(ExitStatus.NORMAL);
                }
            }
        }

        private @Nullable ExitStatus finalStatusOf(HttpResponse head) {
            if (head.status().equals(HttpResponseStatus.NO_CONTENT)) {
                return ExitStatus.of(ExitStatus.Kind.NORMAL, "the server has answered 204", null);
            }
            if (!head.status().equals(HttpResponseStatus.OK)
                    || head.decoderResult().isFailure()) {
                return WebAddress.failureOf(head);
            }
            String type = String.valueOf(HttpUtil.getMimeType(head)).strip();
            return type.equalsIgnoreCase(MEDIA_TYPE)
                    ? null
                    : ExitStatus.failure("the answer's type is " + SafeText.sanitize(type) + ", not " + MEDIA_TYPE);
        }

        @Override
        void onEnded(ExitStatus status) {
            if (!status.isNormal()) {
                requireNonNull(outages).record(status.reason());
            }
            atEnd = true;
            abort();
            pump();
        }

        void begin() {
            begun = true;
            setDelivering(true);
            resume();
        }

        void resume() {
            execute(() -> {
                pump();
                meter().recount();
            });
        }

        private void pump() {
            if (!begun) {
                setReading(false);
                return;
            }
            InboundFlow flow = requireNonNull(inbound);
            try {
                while (!unparsed.isEmpty() && flow.hasRoom()) {
                    parser.feed(unparsed.element());
                    if (!unparsed.element().hasRemaining()) {
                        unparsedBytes -= unparsed.remove().capacity() + PIECE_OVERHEAD;
                    }
                }
            } catch (ActorException e) {
                discardInput();
                abort();
                flow.end(ExitStatus.failure(String.valueOf(e.getMessage())));
            }
            if (begun && atEnd && unparsed.isEmpty()) {
                discardInput();
                reconnectLater();
            }
            setReading(begun && unparsed.isEmpty() && flow.hasRoom());
        }
    }
}
