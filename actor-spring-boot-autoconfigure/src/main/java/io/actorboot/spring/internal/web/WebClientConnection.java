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
 * One WebSocket or SSE client, as a meta-process of the route's target. A connection holds no thread.
 *
 * <p>The target accepts the connection before the HTTP handshake is answered, so that a refusal can still be an HTTP
 * status. Frames that the target sends before the {@link ClientChannel} is open are buffered here.
 *
 * <p>A connection ends in two steps, which can come in either order: the meta-process stops, and the client's socket is
 * closed. Each step starts the other. A timer cuts off a client that does not finish the handshake or the close.
 *
 * <p>This object's lock keeps the outgoing frames in order, and makes sure that the target gets {@link Disconnected}
 * after every message that was received.
 */
public abstract sealed class WebClientConnection implements MetaProcess {

    /** Reading from a client pauses while this many of its messages wait for the target. */
    public static final int MAX_UNHANDLED = 16;

    /** {@code X-Accel-Buffering} stops nginx from buffering the events. */
    public static final Map<String, String> SSE_HEADERS = Map.of(
            "Content-Type", "text/event-stream;charset=UTF-8", "Cache-Control", "no-cache", "X-Accel-Buffering", "no");

    private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(10);
    private static final LabeledMessage HEARTBEAT = () -> "WebSocket or SSE heartbeat";

    final CompletableFuture<WebClientConnection> disconnected = new CompletableFuture<>();

    private final Route route;
    private final boolean isWebSocket;
    private final AtomicLong waitingBytes = new AtomicLong();
    private final AtomicInteger waitingFrames = new AtomicInteger();
    private final AtomicInteger unhandled = new AtomicInteger();
    private volatile @Nullable MetaContext context;
    private volatile boolean clientResponded = true;

    private final List<OutboundFrame> framesBeforeOpen = new ArrayList<>(0);
    private @Nullable ClientChannel channel;
    private @Nullable Cancellable timer;
    private @Nullable WebSocketClose close;
    private boolean stopping;
    private boolean stopped;

    private WebClientConnection(Route route) {
        this.route = route;
        this.isWebSocket = route.spec.type() == WebRoute.Type.WEBSOCKET;
    }

    static WebClientConnection of(Route route) {
        return new Connection(route);
    }

    public WebRoute route() {
        return route.spec;
    }

    @Override
    public synchronized void onStart(MetaContext ctx) {
        if (disconnected.isDone()) {
            throw new CancellationException("the client has been given up");
        }
        context = ctx;
    }

    synchronized void accepted() {
        if (!stopped) {
            setTimer(HANDSHAKE_TIMEOUT, () -> abort(ExitStatus.failure("the handshake did not finish")));
        }
    }

    /** Called when the handshake is done, and frames can be written to the client. */
    public synchronized void opened(ClientChannel opened) {
        channel = opened;
        if (disconnected.isDone()) {
            opened.abort();
            return;
        }
        framesBeforeOpen.forEach(opened::write);
        framesBeforeOpen.clear();
        if (stopped) {
            opened.close(requireNonNull(close));
        } else {
            scheduleHeartbeat();
        }
    }

    @Override
    public void onMessage(MetaContext ctx, Object message) {
        if (HEARTBEAT.equals(message)) {
            heartbeat();
        } else if (message instanceof WebSocketClose closeMessage) {
            stop(ExitStatus.of(ExitStatus.Kind.NORMAL, "closed with " + closeMessage.code(), null), closeMessage);
        } else if (!write(
                message instanceof TopicRelay.Replayed(SseEvent event)
                        ? frameOf(event).uncounted()
                        : frameOf(message))) {
            ctx.unhandled();
        }
    }

    private OutboundFrame frameOf(Object message) {
        return OutboundFrame.of(message, isWebSocket, route.json);
    }

    /** Returns false if the frame will not be written. */
    private synchronized boolean write(OutboundFrame frame) {
        if (stopping) {
            return false;
        }
        // Only frames that are already queued count, so a single large message never exceeds the limit.
        if (waitingFrames.get() >= route.spec.writeBufferMessages() || waitingBytes.get() >= route.spec.writeBuffer()) {
            requireNonNull(context).log().warn("A client of {} does not read, and is cut off", route.spec.path());
            abort(ExitStatus.failure("the client does not read"));
            return false;
        }
        count(frame, 1);
        if (channel == null) {
            framesBeforeOpen.add(frame);
        } else {
            channel.write(frame);
        }
        return true;
    }

    public void written(OutboundFrame frame) {
        count(frame, -1);
    }

    private void count(OutboundFrame frame, int sign) {
        if (frame.counts()) {
            waitingFrames.addAndGet(sign);
            waitingBytes.addAndGet((long) sign * frame.bytes().length);
        }
    }

    private synchronized void heartbeat() {
        // While the target has unhandled messages, the client may not be read, so its pong may not be seen.
        if (isWebSocket && !clientResponded && unhandled.get() == 0) {
            abort(ExitStatus.failure("the client does not answer pings"));
            return;
        }
        clientResponded = unhandled.get() > 0;
        if (write(isWebSocket ? OutboundFrame.PING : OutboundFrame.COMMENT)) {
            scheduleHeartbeat();
        }
    }

    private void scheduleHeartbeat() {
        ActorRef self = requireNonNull(context).self();
        setTimer(route.spec.heartbeat(), () -> self.send(HEARTBEAT));
    }

    private void setTimer(Duration delay, Runnable task) {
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

    public void pongReceived() {
        clientResponded = true;
    }

    /** Passes text to the target. The future completes when the target has handled the text. */
    public CompletableFuture<?> received(String text) {
        return deliverToTarget(self -> new TextReceived(self, text));
    }

    public CompletableFuture<?> received(byte[] bytes) {
        return deliverToTarget(self -> new BytesReceived(self, bytes));
    }

    private synchronized CompletableFuture<?> deliverToTarget(Function<ActorRef, Object> message) {
        MetaContext ctx = requireNonNull(context);
        clientResponded = true;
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

    /** Called when either side has closed the WebSocket. */
    public void closed(int code, @Nullable String reason) {
        String text = "closed with " + code + (StringUtils.hasLength(reason) ? ": " + reason : "");
        boolean orderly = code == 1000 || code == 1001 || code == 1005 || code >= 3000;
        abort(ExitStatus.of(orderly ? ExitStatus.Kind.NORMAL : ExitStatus.Kind.FAILED, text, null));
    }

    /** Called when either side has ended the stream. */
    public void closed() {
        abort(ExitStatus.of(ExitStatus.Kind.NORMAL, "the client has left", null));
    }

    /** Called when nothing more can be written. Drops the queued frames, stops the process and cuts the client off. */
    public synchronized void abort(ExitStatus status) {
        if (disconnected.isDone()) {
            return;
        }
        disconnected.complete(this);
        if (timer != null) {
            timer.cancel();
        }
        stop(status, new WebSocketClose(1011, ""));
        framesBeforeOpen.clear();
        if (channel != null) {
            channel.abort();
        }
    }

    private synchronized void stop(ExitStatus status, WebSocketClose closeMessage) {
        MetaContext ctx = context;
        if (!stopping && ctx != null) {
            stopping = true;
            close = closeMessage;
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
        if (!disconnected.isDone()) {
            setTimer(CLOSE_TIMEOUT, () -> abort(status));
            if (channel != null) {
                channel.close(close);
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

    /** A meta-process's simple class name is the {@code component} tag of its meters, so this name must not change. */
    private static final class Connection extends WebClientConnection {
        Connection(Route route) {
            super(route);
        }
    }
}
