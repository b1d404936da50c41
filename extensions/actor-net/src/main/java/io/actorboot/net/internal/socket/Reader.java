package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ExitStatus;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.net.internal.tcp.Loops;
import io.actorboot.spi.io.StreamInfo;
import io.actorboot.spi.io.StreamOptions;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundBuffer;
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
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/**
 * The last handler of a user's TCP socket: what all protocols do alike. It takes the bytes before Reactor's own handler
 * would. Unless a method says otherwise, it is for the event loop.
 */
abstract class Reader extends ChannelInboundHandlerAdapter {

    private static final long LONGEST_STALL_SECONDS = 10;
    private static final long LINGER_SECONDS = 1;

    /** Completes when the handshakes are over. */
    final CompletableFuture<Boolean> ready = new CompletableFuture<>();

    final Valve valve = new Valve();
    private volatile long bytesIn;
    private volatile @Nullable Channel channel;
    private volatile boolean aborted;
    private boolean ended;
    private boolean closing;
    private boolean inputShut;

    /** TCP and any TLS are set up. */
    abstract void opened();

    abstract void read(Object message);

    /** Nothing more will be read. This comes once, and only after it was ready. */
    abstract void ended(ExitStatus status);

    /** Any thread. */
    final Channel channel() {
        return requireNonNull(channel);
    }

    /** Any thread. Returns false if the node has closed. */
    final boolean execute(Runnable task) {
        return Loops.executeUnlessClosed(channel().eventLoop(), task);
    }

    /** Adds a decoder of the protocol. */
    final void addBefore(ChannelHandler decoder) {
        channel().pipeline().addBefore(channel().pipeline().context(this).name(), null, decoder);
    }

    final void setReading(boolean reading) {
        channel().config().setAutoRead(reading || closing);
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
            opened();
        }
    }

    @Override
    public final void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof SslHandshakeCompletionEvent handshake && !handshake.isSuccess()) {
            exceptionCaught(ctx, handshake.cause());
        } else if (event instanceof SslHandshakeCompletionEvent) {
            opened();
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
                read(message);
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
            case SSLException tls -> "TLS has failed: " + Texts.of(tls);
            case ClosedChannelException closed -> "the other end has closed during the handshake";
            default -> Texts.of(inner);
        };
        end(ExitStatus.of(ExitStatus.Kind.FAILED, reason, inner));
        execute(this::abort); // later, so that TLS can still send the alert that tells the other end why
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
            ended(status);
        }
    }

    /** Any thread. */
    final void write(Object message, Consumer<@Nullable Throwable> done) {
        write(message, () -> true, done);
    }

    /** The condition is looked at on the event loop. */
    final void write(Object message, BooleanSupplier allowed, Consumer<@Nullable Throwable> done) {
        if (!execute(() -> {
            ChannelFuture future = allowed.getAsBoolean()
                    ? channel().writeAndFlush(message)
                    : channel().newFailedFuture(new ClosedChannelException());
            var unused = future.addListener(written -> {
                noteWrite(written.cause());
                done.accept(written.cause());
            });
        })) {
            done.accept(new ClosedChannelException());
        }
    }

    /** After a failed write Netty closes without a word, which would look like an orderly end. */
    final void noteWrite(@Nullable Throwable failure) {
        if (failure != null && !(failure instanceof ClosedChannelException)) {
            end(ExitStatus.of(ExitStatus.Kind.FAILED, "writing has failed: " + Texts.of(failure), failure));
            abort();
        }
    }

    /** Ends this direction after what is queued, and then runs the code. */
    final void endOutput(Runnable then) {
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
     * Closes after what is queued, or runs the code if the other end stops taking that. Any thread. It reads on for a
     * moment: to close with bytes unread would reset the connection, and the other end could lose the last that was
     * written.
     */
    final void close(Runnable whenCutOff) {
        execute(() -> {
            closing = true;
            setReading(true);
            endOutput(() -> after(LINGER_SECONDS, this::abort));
            abortUnlessItReads(whenCutOff);
        });
    }

    private void abortUnlessItReads(Runnable whenCutOff) {
        long before = unwritten();
        after(LONGEST_STALL_SECONDS, () -> {
            if (unwritten() < before) {
                abortUnlessItReads(whenCutOff);
            } else {
                whenCutOff.run();
                abort();
            }
        });
    }

    private long unwritten() {
        ChannelOutboundBuffer queue = channel().unsafe().outboundBuffer();
        return queue == null ? 0 : queue.totalPendingWriteBytes() - queue.currentProgress();
    }

    private void after(long seconds, Runnable task) {
        if (channel().isOpen()) {
            Future<?> timer = channel().eventLoop().schedule(task, seconds, TimeUnit.SECONDS);
            var unused = channel().closeFuture().addListener(closed -> timer.cancel(false));
        }
    }

    /** Any thread, at any time. It goes around TLS, which would wait to say goodbye. */
    public final void abort() {
        aborted = true;
        Channel open = channel;
        if (open != null) {
            execute(() -> {
                var unused =
                        requireNonNullElse(open.pipeline().context(valve), open).close();
            });
        }
    }

    /** Any thread, once it is ready. */
    final ConnectionInfo facts(StreamOptions options, String path, Map<String, List<String>> headers) {
        return new StreamInfo(
                Optional.ofNullable((InetSocketAddress) channel().remoteAddress()),
                Optional.ofNullable((InetSocketAddress) channel().localAddress()),
                Optional.ofNullable(channel().pipeline().get(SslHandler.class)).flatMap(Reader::principalOf),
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

    /** Any thread. */
    final Map<String, String> describe() {
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("local", SocketRuntime.nameOf(channel().localAddress()));
        entries.put("remote", SocketRuntime.nameOf(channel().remoteAddress()));
        entries.put("bytesIn", String.valueOf(bytesIn));
        return entries;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // only the event loop writes it
    final void count(int bytes) {
        bytesIn += bytes;
    }

    @Override
    public final String toString() {
        return SocketRuntime.nameOf(channel == null ? null : channel().remoteAddress());
    }
}
