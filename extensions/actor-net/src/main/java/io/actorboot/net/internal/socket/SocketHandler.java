package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ExitStatus;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.internal.tcp.NettyEventLoops;
import io.actorboot.net.internal.tcp.TlsHandler;
import io.actorboot.spi.io.InboundFlow;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spi.io.StreamInfo;
import io.actorboot.spi.io.StreamOptions;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.security.Principal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/**
 * The last Netty handler of a user's TCP socket, with the behaviour that all protocols share: TLS events,
 * back-pressure, error reporting and closing. It consumes the bytes before they reach Reactor's handler.
 *
 * <p>A subclass gets {@link #onOpened}, completes {@link #ready} after any handshake of its own, and gets
 * {@link #onEnded} when the input ends. If the input ends earlier, {@code ready} fails instead. Methods must be called
 * on the event loop, unless their comment says otherwise.
 */
abstract class SocketHandler extends ChannelInboundHandlerAdapter {

    private static final long WRITE_STALL_SECONDS = 10;
    private static final long LINGER_SECONDS = 1;

    /** Completes when all handshakes have finished. */
    final CompletableFuture<Boolean> ready = new CompletableFuture<>();

    final WriteQueue writes = new WriteQueue(this);
    private volatile @Nullable SocketMeter meter;
    private volatile long bytesIn;
    private volatile @Nullable Channel channel;
    private volatile boolean aborted;
    private boolean ended;
    private boolean closing;
    private boolean inputShut;

    /** Whether a meta-process may still deliver buffered input, which then counts even after the socket has closed. */
    private boolean delivering;

    /** Called when the TCP connection, and TLS if it is used, have been established. */
    abstract void onOpened();

    abstract void onRead(Object message);

    /** Called once when the input ends, and only if {@link #ready} has completed normally. */
    abstract void onEnded(ExitStatus status);

    /** Returns the memory that the protocol holds for input which it has not delivered yet. */
    abstract long heldBytes();

    /** Drops the input that has not been delivered, and delivers no more. */
    abstract void discardInput();

    /** Called when the memory budget cuts the socket off, before the socket is closed. */
    abstract void onCutOff();

    /** Returns whether the input may be compressed. */
    boolean isCompressed() {
        return false;
    }

    /** Opens the socket's account, and adds the meter, the TLS handler (if any) and this handler to the pipeline. */
    final void install(Channel target, @Nullable TlsHandler tls, IoMemory memory, String route, int overhead) {
        IoAccount account = memory.open(route, this::cutOff);
        account.setOverhead(overhead);
        meter = new SocketMeter(this, target, tls, memory, account);
        var unused = target.closeFuture().addListener(closed -> closeAccountIfUnused());
        target.pipeline().addFirst(this);
        if (tls != null) {
            target.pipeline().addFirst(tls);
        }
        target.pipeline().addFirst(meter);
    }

    /** May be called from any thread. */
    final SocketMeter meter() {
        return requireNonNull(meter);
    }

    final void setDelivering(boolean value) {
        delivering = value;
        closeAccountIfUnused();
    }

    private void closeAccountIfUnused() {
        if (!delivering && (channel == null || !channel().isOpen())) {
            meter().account.close();
        }
    }

    private void cutOff() {
        writes.dropMessages();
        execute(() -> {
            discardInput();
            onCutOff();
            end(InboundFlow.CUT_OFF);
            abort();
        });
    }

    /** May be called from any thread. */
    final Channel channel() {
        return requireNonNull(channel);
    }

    /** Runs a task on the event loop. Returns false if the node has closed. May be called from any thread. */
    final boolean execute(Runnable task) {
        return NettyEventLoops.executeUnlessClosed(channel().eventLoop(), task);
    }

    /** Adds a protocol decoder in front of this handler. */
    final void addBefore(ChannelHandler decoder) {
        channel().pipeline().addBefore(channel().pipeline().context(this).name(), null, decoder);
    }

    final void setReading(boolean reading) {
        meter().setReading(reading);
    }

    @Override
    public final void handlerAdded(ChannelHandlerContext ctx) {
        channel = ctx.channel();
        if (aborted) {
            abort();
        }
    }

    @Override
    public final void channelActive(ChannelHandlerContext ctx) {
        ctx.fireChannelActive();
        SslHandler tls = ctx.pipeline().get(SslHandler.class);
        setReading(true);
        if (tls == null) {
            onOpened();
        }
    }

    @Override
    public final void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof SslHandshakeCompletionEvent handshake && !handshake.isSuccess()) {
            exceptionCaught(ctx, handshake.cause());
        } else if (event instanceof SslHandshakeCompletionEvent) {
            onOpened();
        } else if (event instanceof SslCloseCompletionEvent notice && notice.isSuccess()) {
            end(closedByPeer());
        } else if (event instanceof ChannelInputShutdownEvent) {
            inputShut = true;
            end(closedByPeer());
            if (((DuplexChannel) channel()).isOutputShutdown()) {
                abort();
            }
        }
    }

    ExitStatus closedByPeer() {
        return ExitStatus.of(ExitStatus.Kind.NORMAL, "closed by the other end", null);
    }

    @Override
    public final void channelRead(ChannelHandlerContext ctx, Object message) {
        try {
            if (!ended && !closing) {
                onRead(message);
            }
        } finally {
            ReferenceCountUtil.release(message);
        }
    }

    @Override
    public final void channelReadComplete(ChannelHandlerContext ctx) {}

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        Throwable inner = cause instanceof DecoderException && cause.getCause() != null ? cause.getCause() : cause;
        String reason = switch (inner) {
            case NotSslRecordException plain -> "this end speaks TLS, and the other does not";
            case SSLException tls -> "TLS has failed: " + SafeText.rootMessage(tls);
            case ClosedChannelException closed -> "the other end has closed during the handshake";
            default -> SafeText.rootMessage(inner);
        };
        end(ExitStatus.of(ExitStatus.Kind.FAILED, reason, inner));
        // Abort in a later task, so that TLS can still send the alert that gives the other end the reason.
        execute(this::abort);
    }

    @Override
    public final void channelInactive(ChannelHandlerContext ctx) {
        end(closedByPeer());
        ctx.fireChannelInactive();
    }

    final void end(ExitStatus status) {
        if (ended) {
            return;
        }
        ended = true;
        if (!ready.isDone()) {
            ready.completeExceptionally(new IOException(status.reason()));
            execute(this::abort);
        } else if (!ready.isCompletedExceptionally()) {
            onEnded(status);
        }
    }

    /** Reports a failed write. Netty closes the channel silently after one, which would look like an orderly close. */
    final void checkWriteResult(@Nullable Throwable failure) {
        if (failure != null && !(failure instanceof ClosedChannelException)) {
            end(ExitStatus.of(ExitStatus.Kind.FAILED, "writing has failed: " + SafeText.rootMessage(failure), failure));
            abort();
        }
    }

    /** Shuts down the output after the queued data has been written, and then runs the callback. */
    final void endOutput(Runnable then) {
        writes.afterQueued(() -> shutDownOutput(then));
    }

    private void shutDownOutput(Runnable then) {
        SslHandler tls = channel().pipeline().get(SslHandler.class);
        ChannelFuture last = tls == null ? channel().writeAndFlush(Unpooled.EMPTY_BUFFER) : tls.closeOutbound();
        var unused = last.addListener(
                written -> ((DuplexChannel) channel()).shutdownOutput().addListener(shut -> {
                    if (inputShut) {
                        abort();
                    }
                    then.run();
                }));
    }

    /**
     * Closes the socket after the queued data has been written. If the other end stops reading, it runs
     * {@code onStalled} and aborts. May be called from any thread.
     *
     * <p>Reading continues for a moment. Closing with unread input would reset the connection, and the other end could
     * then lose the last data that was written.
     */
    final void close(Runnable onStalled) {
        execute(() -> {
            closing = true;
            discardInput();
            meter().readAndDiscard();
            setDelivering(false);
            endOutput(() -> schedule(LINGER_SECONDS, this::abort));
            abortIfStalled(onStalled);
        });
    }

    private void abortIfStalled(Runnable onStalled) {
        long before = meter().bytesWritten();
        schedule(WRITE_STALL_SECONDS, () -> {
            if (meter().bytesWritten() > before) {
                abortIfStalled(onStalled);
            } else {
                onStalled.run();
                abort();
            }
        });
    }

    private void schedule(long seconds, Runnable task) {
        if (channel().isOpen()) {
            Future<?> timer = channel().eventLoop().schedule(task, seconds, TimeUnit.SECONDS);
            var unused = channel().closeFuture().addListener(closed -> timer.cancel(false));
        }
    }

    /**
     * Closes the socket immediately. It bypasses the TLS handler, which would wait to send its close notification. May
     * be called from any thread, at any time.
     */
    public final void abort() {
        aborted = true;
        writes.dropMessages();
        Channel open = channel;
        if (open != null) {
            execute(() -> {
                var unused = requireNonNullElse(open.pipeline().context(meter()), open)
                        .close();
            });
        }
    }

    /** May be called from any thread, after {@link #ready} has completed. */
    final ConnectionInfo connectionInfo(StreamOptions options, String path, Map<String, List<String>> headers) {
        return new StreamInfo(
                Optional.ofNullable((InetSocketAddress) channel().remoteAddress()),
                Optional.ofNullable((InetSocketAddress) channel().localAddress()),
                Optional.ofNullable(channel().pipeline().get(SslHandler.class)).flatMap(SocketHandler::principalOf),
                path,
                headers,
                Optional.ofNullable(options.tag()));
    }

    private static Optional<Principal> principalOf(SslHandler tls) {
        try {
            return Optional.of(tls.engine().getSession().getPeerPrincipal());
        } catch (SSLPeerUnverifiedException hasNoCertificate) {
            return Optional.empty();
        }
    }

    /** May be called from any thread. */
    final Map<String, String> describe() {
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("local", SocketRuntime.nameOf(channel().localAddress()));
        entries.put("remote", SocketRuntime.nameOf(channel().remoteAddress()));
        entries.put("bytesIn", String.valueOf(bytesIn));
        return entries;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // only the event loop writes it
    final void countBytesIn(int bytes) {
        bytesIn += bytes;
    }

    @Override
    public final String toString() {
        return SocketRuntime.nameOf(channel == null ? null : channel().remoteAddress());
    }
}
