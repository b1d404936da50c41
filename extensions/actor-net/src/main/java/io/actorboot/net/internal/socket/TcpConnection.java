package io.actorboot.net.internal.socket;

import io.actorboot.ActorException;
import io.actorboot.ExitStatus;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.MetaContext;
import io.actorboot.net.internal.tcp.LoopThread;
import io.actorboot.spi.io.Framer;
import io.actorboot.spi.io.Inlet;
import io.actorboot.spi.io.StreamOptions;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelOption;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A TCP connection, accepted or dialled. When the other end has finished sending, it can still be answered. */
final class TcpConnection extends Duplex {

    private final Framer framer;
    private final boolean wasDialled;
    private final AtomicBoolean claimed = new AtomicBoolean();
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
        super.onStart(ctx);
    }

    @Override
    Optional<ConnectionInfo> greeting() {
        return wasDialled ? Optional.of(info()) : Optional.empty();
    }

    @Override
    void opened() {
        channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        pump();
        ready.complete(true);
    }

    @Override
    void read(Object message) {
        ByteBuf bytes = (ByteBuf) message;
        count(bytes.readableBytes());
        if (!over) {
            LoopThread.hasRead(bytes.readableBytes());
            framer.feed(bytes.nioBuffer());
            pump();
        }
    }

    @Override
    void ended(ExitStatus status) {
        end = status;
        if (status.isNormal()) {
            framer.finish();
        }
        pump();
    }

    @Override
    void pump(Inlet to) {
        try {
            while (!over && to.hasRoom()) {
                Object frame = framer.next();
                if (frame != null) {
                    to.passFrame(frame);
                } else if (end != null) {
                    over = true;
                    to.end(end);
                } else {
                    setReading(true);
                    return;
                }
            }
        } catch (ActorException e) {
            over = true;
            to.end(ExitStatus.failure(String.valueOf(e.getMessage())));
        }
        setReading(false);
    }

    @Override
    public void write(byte[] bytes, boolean isText, Consumer<@Nullable Throwable> done) {
        write(Unpooled.wrappedBuffer(bytes), done);
    }

    @Override
    public void end() {
        execute(() -> endOutput(() -> {}));
    }
}
