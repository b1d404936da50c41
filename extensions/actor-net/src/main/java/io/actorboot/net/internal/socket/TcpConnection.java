package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.ExitStatus;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.MetaContext;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.Framer;
import io.actorboot.spi.io.InboundFlow;
import io.actorboot.spi.io.StreamOptions;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelOption;
import io.netty.channel.nio.AbstractNioChannel;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A TCP connection, accepted or dialled. When the other end has finished sending, it can still be answered. */
final class TcpConnection extends Duplex {

    /** The JDK copies what it is given to write into a buffer that it keeps. */
    private static final int LARGEST_DIRECT_WRITE = 64 << 10;

    private final Framer framer;
    private final boolean wasDialled;
    private final AtomicBoolean claimed = new AtomicBoolean();
    private final AtomicInteger queued = new AtomicInteger();
    private @Nullable WritableByteChannel plainSocket;
    private volatile @Nullable NodeSpi node;
    private volatile boolean hasUnread;
    private boolean isDeaf;
    private @Nullable ExitStatus end;
    private boolean over;

    TcpConnection(StreamOptions options, boolean wasDialled) {
        super(options);
        this.framer = Framer.Source.of(options.framing()).newFramer();
        this.wasDialled = wasDialled;
    }

    ConnectionInfo info() {
        return facts(options, "", Map.of());
    }

    /** Reads no more, and closes when its target has handled what has been read. Any thread. */
    void shutDown() {
        execute(() -> {
            end = requireNonNullElse(end, ExitStatus.SHUTDOWN);
            pump();
        });
    }

    /** Closes one that no target has accepted. If one has been asked, that may still be about to. */
    void giveUp() {
        if (!claimed.getAndSet(true)) {
            abort();
        }
    }

    @Override
    public void onStart(MetaContext ctx) {
        if (claimed.getAndSet(true)) {
            throw new CancellationException("the client has been given up");
        }
        node = NodeSpi.of(MetaSpi.of(ctx).node());
        super.onStart(ctx);
    }

    @Override
    Optional<ConnectionInfo> greeting() {
        return wasDialled ? Optional.of(info()) : Optional.empty();
    }

    @Override
    void opened() {
        channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        if (channel().pipeline().get(SslHandler.class) == null
                && channel().unsafe() instanceof AbstractNioChannel.NioUnsafe nio) {
            plainSocket = (WritableByteChannel) nio.ch();
        }
        pump();
        ready.complete(true);
    }

    @Override
    void read(Object message) {
        ByteBuf bytes = (ByteBuf) message;
        count(bytes.readableBytes());
        NodeSpi own = node;
        hasUnread = !over && own != null; // first, so that either this sees the closing, or the closing node sees this
        isDeaf |= !wasDialled && own != null && own.isClosing();
        if (!over && !isDeaf) {
            framer.feed(bytes.nioBuffer());
        }
        pump();
    }

    boolean hasUnread() {
        return hasUnread;
    }

    @Override
    void ended(ExitStatus status) {
        end = status;
        if (status.isNormal() && !isDeaf) {
            framer.finish();
        }
        pump();
    }

    @Override
    void pump(InboundFlow to) {
        try {
            while (!over && to.hasRoom()) {
                Object frame = framer.next();
                if (frame != null) {
                    to.passFrame(frame);
                } else if (end != null) {
                    over = true;
                    to.end(end);
                } else {
                    // A closing node takes no new work, but may need answers to finish what it has.
                    setReading(wasDialled || !requireNonNull(node).isClosing());
                    hasUnread = false;
                    return;
                }
            }
        } catch (ActorException e) {
            over = true;
            to.end(ExitStatus.failure(String.valueOf(e.getMessage())));
        }
        hasUnread &= !over;
        setReading(false);
    }

    @Override
    public void write(byte[] bytes, boolean isText, Consumer<@Nullable Throwable> done) {
        int written;
        try {
            written = writeDirectly(bytes);
        } catch (IOException e) {
            execute(() -> noteWrite(e));
            done.accept(e);
            return;
        }
        if (written == bytes.length) {
            done.accept(null);
        } else {
            queued.incrementAndGet();
            write(Unpooled.wrappedBuffer(bytes, written, bytes.length - written), failure -> {
                queued.decrementAndGet();
                done.accept(failure);
            });
        }
    }

    /** Straight to the JDK's socket, which is safe on any thread. That saves waking the event loop. */
    private int writeDirectly(byte[] bytes) throws IOException {
        return plainSocket == null || queued.get() > 0 || bytes.length > LARGEST_DIRECT_WRITE
                ? 0
                : plainSocket.write(ByteBuffer.wrap(bytes));
    }

    @Override
    public void end() {
        execute(() -> endOutput(() -> {}));
    }
}
