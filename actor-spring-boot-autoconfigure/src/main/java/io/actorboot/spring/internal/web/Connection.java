package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Disconnected;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.io.TextReceived;
import io.actorboot.spi.LabeledMessage;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spring.web.SseEvent;
import io.actorboot.spring.web.WebRoute;
import io.actorboot.spring.web.WebSocketClose;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * One WebSocket or SSE client, as a meta-process of its target. It holds no thread.
 *
 * <p>The target accepts it first, so that a refusal can still be an HTTP status. What the target sends before the wire
 * is there waits here. This object's lock orders the frames, and puts {@link Disconnected} behind all that was
 * received.
 */
public final class Connection implements MetaProcess {

    /** How many of a client's messages may wait for its target before the client is read no further. */
    public static final int WINDOW = 16;

    /** The last keeps nginx from holding events back. */
    public static final Map<String, String> SSE_HEADERS = Map.of(
            "Content-Type", "text/event-stream;charset=UTF-8", "Cache-Control", "no-cache", "X-Accel-Buffering", "no");

    private static final Duration LONGEST_HANDSHAKE = Duration.ofSeconds(10);
    private static final Duration LONGEST_CLOSE = Duration.ofSeconds(10);
    private static final LabeledMessage BEAT = () -> "WebSocket or SSE heartbeat";

    final CompletableFuture<Connection> gone = new CompletableFuture<>();

    private final Route route;
    private final boolean isWebSocket;
    private final AtomicLong waitingBytes = new AtomicLong();
    private final AtomicInteger waitingFrames = new AtomicInteger();
    private final AtomicInteger unhandled = new AtomicInteger();
    private volatile @Nullable MetaContext context;
    private volatile boolean heardFrom = true;

    private final List<Frame> early = new ArrayList<>(0);
    private @Nullable Wire wire;
    private @Nullable Cancellable timer;
    private @Nullable WebSocketClose close;
    private boolean stopping;
    private boolean stopped;

    Connection(Route route) {
        this.route = route;
        this.isWebSocket = route.spec.type() == WebRoute.Type.WEBSOCKET;
    }

    public WebRoute route() {
        return route.spec;
    }

    @Override
    public synchronized void onStart(MetaContext ctx) {
        if (gone.isDone()) {
            throw new CancellationException("the client has been given up");
        }
        context = ctx;
    }

    synchronized void accepted() {
        if (!stopped) {
            after(LONGEST_HANDSHAKE, () -> lost(ExitStatus.failure("the handshake did not finish")));
        }
    }

    /** The stack can write from now on. */
    public synchronized void opened(Wire opened) {
        wire = opened;
        if (gone.isDone()) {
            opened.abort();
            return;
        }
        early.forEach(opened::write);
        early.clear();
        if (stopped) {
            opened.close(requireNonNull(close));
        } else {
            beatLater();
        }
    }

    @Override
    public void onMessage(MetaContext ctx, Object message) {
        if (BEAT.equals(message)) {
            beat();
        } else if (message instanceof WebSocketClose how) {
            stop(ExitStatus.of(ExitStatus.Kind.NORMAL, "closed with " + how.code(), null), how);
        } else if (!write(
                message instanceof TopicRelay.Replayed(SseEvent event)
                        ? frameOf(event).uncounted()
                        : frameOf(message))) {
            ctx.unhandled();
        }
    }

    private Frame frameOf(Object message) {
        return Frame.of(message, isWebSocket, route.json);
    }

    /** Returns false if the frame will not be written. */
    private synchronized boolean write(Frame frame) {
        if (stopping) {
            return false;
        }
        // What waits already is what counts, so one large message is no offence.
        if (waitingFrames.get() >= route.spec.writeBufferMessages() || waitingBytes.get() >= route.spec.writeBuffer()) {
            requireNonNull(context).log().warn("A client of {} does not read, and is cut off", route.spec.path());
            lost(ExitStatus.failure("the client does not read"));
            return false;
        }
        count(frame, 1);
        if (wire == null) {
            early.add(frame);
        } else {
            wire.write(frame);
        }
        return true;
    }

    public void written(Frame frame) {
        count(frame, -1);
    }

    private void count(Frame frame, int sign) {
        if (frame.counts()) {
            waitingFrames.addAndGet(sign);
            waitingBytes.addAndGet((long) sign * frame.bytes().length);
        }
    }

    private synchronized void beat() {
        // While the target is behind, the client is not read, and its pong cannot be seen.
        if (isWebSocket && !heardFrom && unhandled.get() == 0) {
            lost(ExitStatus.failure("the client does not answer pings"));
            return;
        }
        heardFrom = unhandled.get() > 0;
        if (write(isWebSocket ? Frame.PING : Frame.COMMENT)) {
            beatLater();
        }
    }

    private void beatLater() {
        ActorRef self = requireNonNull(context).self();
        after(route.spec.heartbeat(), () -> self.send(BEAT));
    }

    private void after(Duration delay, Runnable task) {
        if (timer != null) {
            timer.cancel();
        }
        NodeSpi node = NodeSpi.of(route.node);
        timer = node.time().schedule(TimeUnit.NANOSECONDS.convert(delay), () -> node.execute(task));
    }

    /** Runs code that may block. */
    public void inBackground(Runnable code) {
        NodeSpi.of(route.node).execute(code);
    }

    public void ponged() {
        heardFrom = true;
    }

    /** The future completes when the target is done with the text. */
    public CompletableFuture<?> received(String text) {
        return pass(self -> new TextReceived(self, text));
    }

    public CompletableFuture<?> received(byte[] bytes) {
        return pass(self -> new BytesReceived(self, bytes));
    }

    private synchronized CompletableFuture<?> pass(Function<ActorRef, Object> message) {
        MetaContext ctx = requireNonNull(context);
        heardFrom = true;
        if (stopping) {
            return CompletableFuture.completedFuture(this);
        }
        unhandled.incrementAndGet();
        return MetaSpi.of(ctx)
                .tellOwner(message.apply(ctx.self()))
                .whenComplete((done, failure) -> unhandled.decrementAndGet());
    }

    public void tooLarge() {
        stop(
                ExitStatus.failure("the client sent a message of over " + route.spec.maxSize() + " bytes"),
                new WebSocketClose(1009, ""));
    }

    public void notUtf8() {
        stop(ExitStatus.failure("the client sent text that is not UTF-8"), new WebSocketClose(1007, ""));
    }

    /** The WebSocket is closed, by either side. */
    public void closed(int code, @Nullable String reason) {
        String text = "closed with " + code + (StringUtils.hasLength(reason) ? ": " + reason : "");
        boolean orderly = code == 1000 || code == 1001 || code == 1005 || code >= 3000;
        lost(ExitStatus.of(orderly ? ExitStatus.Kind.NORMAL : ExitStatus.Kind.FAILED, text, null));
    }

    /** The stream has ended, by either side. */
    public void closed() {
        lost(ExitStatus.of(ExitStatus.Kind.NORMAL, "the client has left", null));
    }

    /** Nothing more can be written. */
    public synchronized void lost(ExitStatus status) {
        if (gone.isDone()) {
            return;
        }
        gone.complete(this);
        if (timer != null) {
            timer.cancel();
        }
        stop(status, new WebSocketClose(1011, ""));
        early.clear();
        if (wire != null) {
            wire.abort();
        }
    }

    private synchronized void stop(ExitStatus status, WebSocketClose how) {
        MetaContext ctx = context;
        if (!stopping && ctx != null) {
            stopping = true;
            close = how;
            ctx.stop(status);
        }
    }

    void shutDown() {
        MetaContext ctx = context;
        if (ctx != null) {
            ctx.stop(ExitStatus.SHUTDOWN);
        }
    }

    @Override
    public synchronized void onStop(MetaContext ctx, ExitStatus status) {
        int code = status.kind() == ExitStatus.Kind.SHUTDOWN ? 1001 : status.isNormal() ? 1000 : 1011;
        close = requireNonNullElse(close, new WebSocketClose(code, ""));
        stopping = true;
        stopped = true;
        if (MetaSpi.of(ctx).wasAccepted()) {
            var unused = MetaSpi.of(ctx).tellOwner(new Disconnected(ctx.self(), status));
        }
        if (!gone.isDone()) {
            after(LONGEST_CLOSE, () -> lost(status));
            if (wire != null) {
                wire.close(close);
            }
        }
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        return Map.of(
                "route", route.spec.type() + " " + route.spec.path(),
                "waitingMessages", waitingFrames.toString(),
                "waitingBytes", waitingBytes.toString());
    }
}
