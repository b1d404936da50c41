package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.io.Disconnected;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.spi.LabeledMessage;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spring.web.WebRoute;
import io.actorboot.spring.web.WebSocketClose;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * One WebSocket or SSE client, as a meta-process of the route's target. A connection holds no thread.
 *
 * <p>The target accepts the connection before the HTTP handshake is answered, so that a refusal can still be an HTTP
 * status. The {@link ClientOutput} holds what the target sends before the {@link ClientChannel} is open.
 *
 * <p>A connection ends in two steps, which can come in either order: the meta-process stops, and the client's socket is
 * closed. Each step starts the other. A timer cuts off a client that does not finish the handshake or the close.
 *
 * <p>This object's lock keeps the outgoing frames in order, and makes sure that the target gets {@link Disconnected}
 * after every message that was received.
 */
public abstract sealed class WebClientConnection implements MetaProcess {

    /** {@code X-Accel-Buffering} stops nginx from buffering the events. */
    public static final Map<String, String> SSE_HEADERS = Map.of(
            "Content-Type", "text/event-stream;charset=UTF-8", "Cache-Control", "no-cache", "X-Accel-Buffering", "no");

    public static final RenderedResponse EMPTY_STREAM = new RenderedResponse(
            200,
            Map.of("Cache-Control", List.of("no-cache")),
            SSE_HEADERS.get("Content-Type"),
            OutboundFrame.COMMENT.bytes());

    private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(10);
    private static final LabeledMessage HEARTBEAT = () -> "WebSocket or SSE heartbeat";

    /** The number of large frames in a row from which the size of the mailbox is estimated. */
    private static final int MAILBOX_SAMPLE = 16;

    private static final int LARGE_FRAME = 1 << 10;

    public final ClientInput input;
    final CompletableFuture<WebClientConnection> disconnected = new CompletableFuture<>();

    private final Route route;
    private final boolean isWebSocket;
    private final IoAccount account;
    private final ClientOutput output;
    private volatile @Nullable MetaContext context;

    private @Nullable Cancellable timer;
    private @Nullable WebSocketClose close;
    private volatile boolean stopping;
    private boolean stopped;
    private int sampledFrames;
    private int smallestSampled;
    private int waitingAtLastSample = Integer.MAX_VALUE;

    private WebClientConnection(Route route, long overhead) {
        this.route = route;
        this.isWebSocket = route.spec.type() == WebRoute.Type.WEBSOCKET;
        this.account = route.memory.open(route.name, this::cutOff);
        this.input = new ClientInput(this, account);
        this.output = new ClientOutput(route, account);
        account.setOverhead(overhead);
    }

    static WebClientConnection of(Route route, long overhead) {
        return new Connection(route, overhead);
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
        MetaSpi.of(ctx).markAsConnection();
    }

    synchronized void accepted() {
        if (!stopped) {
            setTimer(HANDSHAKE_TIMEOUT, () -> abort(ExitStatus.failure("the handshake did not finish")));
        }
    }

    /** Called when the handshake is done, and frames can be written to the client. */
    public synchronized void opened(ClientChannel opened) {
        if (disconnected.isDone()) {
            opened.abort();
            return;
        }
        output.open(opened);
        if (!stopped) {
            scheduleHeartbeat();
        }
        flush();
    }

    private synchronized void flush() {
        try {
            output.flush();
        } catch (RuntimeException e) {
            requireNonNull(context).log().error("An event for a client of {} cannot be encoded", route.spec.path(), e);
            abort(ExitStatus.failure(e));
        }
    }

    @Override
    public void onMessage(MetaContext ctx, Object message) {
        if (HEARTBEAT.equals(message)) {
            heartbeat();
        } else if (message instanceof WebSocketClose closeMessage) {
            stop(ExitStatus.of(ExitStatus.Kind.NORMAL, "closed with " + closeMessage.code(), null), closeMessage);
        } else if (stopping || !writeMessage(ctx, message)) {
            ctx.unhandled();
        }
    }

    /** Returns false if the message will not be written. */
    private boolean writeMessage(MetaContext ctx, Object message) {
        if (message instanceof TopicRelay.TopicEvent event && event.event().isReplayed()) {
            return replay(event);
        }
        route.memory.finishCutOffs();
        OutboundFrame frame = route.encoder.encode(message);
        if (isMailboxTooLarge(ctx, frame.bytes().length)) {
            cutOffWithWarning("is sent more than the node can encode");
        }
        return write(frame);
    }

    /**
     * The mailbox grows only if messages come faster than they can be encoded, and the size of a message is unknown
     * until it is encoded. So the messages that wait are taken to be as large as the smallest of the recent ones. A
     * burst of large messages may be followed by small ones, so the mailbox must also have grown from one sample that
     * was too large to the next.
     */
    private boolean isMailboxTooLarge(MetaContext ctx, int frameSize) {
        smallestSampled = sampledFrames == 0 ? frameSize : Math.min(smallestSampled, frameSize);
        sampledFrames = frameSize < LARGE_FRAME ? 0 : sampledFrames + 1;
        waitingAtLastSample = frameSize < LARGE_FRAME ? Integer.MAX_VALUE : waitingAtLastSample;
        if (sampledFrames < MAILBOX_SAMPLE) {
            return false;
        }
        sampledFrames = 0;
        int waiting = NodeInspector.of(route.node).waitingFor(ctx.self());
        boolean isTooLarge =
                (long) smallestSampled * waiting > Math.max(route.spec.writeBuffer(), route.memory.limit() / 2);
        boolean hasGrown = waiting > waitingAtLastSample;
        waitingAtLastSample = isTooLarge ? waiting : Integer.MAX_VALUE;
        return isTooLarge && hasGrown;
    }

    private synchronized boolean replay(TopicRelay.TopicEvent event) {
        if (stopping || !output.addReplayed(event)) {
            return false;
        }
        flush();
        return true;
    }

    /** Returns false if the frame will not be written. */
    private synchronized boolean write(OutboundFrame frame) {
        if (!stopping && output.isFull()) {
            cutOffWithWarning("does not read");
        }
        return !stopping && output.add(frame);
    }

    private void cutOffWithWarning(String why) {
        if (route.cutOffWarnings.admits()) {
            requireNonNull(context).log().warn("A client of {} {}, and is cut off", route.spec.path(), why);
        }
        abort(ExitStatus.failure("the client " + why));
    }

    private void cutOff() {
        abort(ExitStatus.failure(
                input.isInMessage() ? "the client does not finish its message" : "the client does not read"));
    }

    /** Called for each piece of a frame, when the server has taken it. */
    public void written(OutboundFrame frame, Piece piece) {
        if (output.written(frame, piece)) {
            inBackground(this::flush);
        }
    }

    /** Counts the server's own copy of a large piece. Call it again with the negative size when the copy is gone. */
    public void countCopy(int bytes) {
        if (bytes > Piece.SIZE) {
            account.addUnsent(bytes);
        } else if (-bytes > Piece.SIZE) {
            account.removeUnsent(-bytes);
        }
    }

    private synchronized void heartbeat() {
        boolean isReading = output.hasReadTowardsPing();
        if (isWebSocket && !input.respondedSinceLastPing() && !isReading) {
            abort(ExitStatus.failure("the client does not answer pings"));
        } else if (write(isWebSocket ? OutboundFrame.PING : OutboundFrame.COMMENT)) {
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

    /** The future completes when the target has handled the message. */
    synchronized CompletableFuture<?> deliverToTarget(Function<ActorRef, Object> message) {
        MetaContext ctx = requireNonNull(context);
        return stopping
                ? CompletableFuture.completedFuture(this)
                : MetaSpi.of(ctx).tellOwner(message.apply(ctx.self()));
    }

    public void tooLarge() {
        stop(
                ExitStatus.failure("the client sent a message of over " + route.spec.maxSize() + " bytes"),
                new WebSocketClose(1009, ""));
    }

    void notUtf8() {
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
        output.abort();
        input.dropAll();
        account.close();
    }

    synchronized void stop(ExitStatus status, WebSocketClose closeMessage) {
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
            output.close(close);
            flush();
        }
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        return output.describe();
    }

    /** A meta-process's simple class name is the {@code component} tag of its meters, so this name must not change. */
    private static final class Connection extends WebClientConnection {
        Connection(Route route, long overhead) {
            super(route, overhead);
        }
    }
}
