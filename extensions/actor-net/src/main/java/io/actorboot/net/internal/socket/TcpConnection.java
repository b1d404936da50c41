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

/** An accepted or dialled TCP connection. It can still be written to after the other end has finished sending. */
final class TcpConnection extends DuplexConnection {

    /** Limits direct writes, because the JDK copies the data into a native buffer that it then keeps. */
    private static final int MAX_DIRECT_WRITE = 64 << 10;

    private final boolean wasDialled;
    private final AtomicBoolean claimed = new AtomicBoolean();
    private final AtomicInteger pendingWrites = new AtomicInteger();
    private @Nullable WritableByteChannel plainSocket;
    private volatile @Nullable NodeSpi node;
    private volatile boolean hasUnread;
    private Framer framer;
    private boolean discardsInput;
    private @Nullable ExitStatus endStatus;
    private boolean inboundEnded;

    TcpConnection(StreamOptions options, boolean wasDialled) {
        super(options);
        this.framer = Framer.Source.of(options.framing()).newFramer();
        this.wasDialled = wasDialled;
    }

    ConnectionInfo info() {
        return connectionInfo(options, "", Map.of());
    }

    /** Stops reading, and closes when the target has handled the data that was read. May be called from any thread. */
    void shutDown() {
        execute(() -> {
            endStatus = requireNonNullElse(endStatus, ExitStatus.SHUTDOWN);
            pump();
        });
    }

    /**
     * Closes the connection unless a target has accepted it. A target that was asked may be accepting it concurrently.
     */
    void abortIfUnclaimed() {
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
    void onOpened() {
        channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        if (channel().pipeline().get(SslHandler.class) == null
                && channel().unsafe() instanceof AbstractNioChannel.NioUnsafe nio) {
            plainSocket = (WritableByteChannel) nio.ch();
        }
        pump();
        ready.complete(true);
    }

    @Override
    void onRead(Object message) {
        ByteBuf bytes = (ByteBuf) message;
        countBytesIn(bytes.readableBytes());
        NodeSpi currentNode = node;
        // Set before isClosing() is read: either this thread sees that the node is closing, or the node sees this flag.
        hasUnread = !inboundEnded && currentNode != null;
        discardsInput |= !wasDialled && currentNode != null && currentNode.isClosing();
        if (!inboundEnded && !discardsInput) {
            framer.feed(bytes.nioBuffer());
        }
        pump();
    }

    boolean hasUnread() {
        return hasUnread;
    }

    @Override
    long heldBytes() {
        return framer.heldBytes();
    }

    @Override
    void discardInput() {
        inboundEnded = true;
        hasUnread = false;
        framer = Framer.Source.of(options.framing()).newFramer();
    }

    @Override
    void onEnded(ExitStatus status) {
        endStatus = status;
        if (status.isNormal() && !discardsInput) {
            framer.finish();
        }
        pump();
    }

    @Override
    void pump(InboundFlow flow) {
        try {
            while (!inboundEnded && flow.hasRoom()) {
                Object frame = framer.next();
                if (frame != null) {
                    flow.deliverFrame(frame);
                } else if (endStatus != null) {
                    inboundEnded = true;
                    flow.end(endStatus);
                } else {
                    // A closing node accepts no new work, but may need responses on dialled connections to finish its
                    // current work.
                    setReading(wasDialled || !requireNonNull(node).isClosing());
                    hasUnread = false;
                    return;
                }
            }
        } catch (ActorException e) {
            discardInput();
            flow.end(ExitStatus.failure(String.valueOf(e.getMessage())));
        }
        hasUnread &= !inboundEnded;
        setReading(false);
    }

    @Override
    public void write(byte[] bytes, int offset, boolean isText, Consumer<@Nullable Throwable> done) {
        pendingWrites.incrementAndGet();
        writes.add(Unpooled.wrappedBuffer(bytes, offset, bytes.length - offset), bytes.length - offset, failure -> {
            // After a failure the count stays, so that no direct write follows the part that is missing.
            pendingWrites.addAndGet(failure == null ? -1 : 0);
            done.accept(failure);
        });
    }

    /** Writes directly to the JDK's socket, which is thread-safe. This avoids waking the event loop. */
    @Override
    public int tryWrite(byte[] bytes) {
        if (plainSocket == null || pendingWrites.get() > 0 || bytes.length > MAX_DIRECT_WRITE) {
            return 0;
        }
        try {
            return plainSocket.write(ByteBuffer.wrap(bytes));
        } catch (IOException e) {
            execute(() -> checkWriteResult(e));
            return 0; // the queued write fails too, and tells the sender
        }
    }

    @Override
    public void end() {
        endOutput(() -> {});
    }
}
