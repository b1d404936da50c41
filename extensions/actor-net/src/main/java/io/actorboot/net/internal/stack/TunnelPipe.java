package io.actorboot.net.internal.stack;

import io.actorboot.NoConnectionException;
import io.actorboot.net.internal.wire.Frames;
import io.actorboot.net.spi.Pipe;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One end of a link that goes through relays. The two ends credit each other, so a relay holds only a window. */
final class TunnelPipe implements Pipe, Tunnels.End {

    static final int WINDOW = 1 << 18;

    /** A writer may pass the window by its last batch. */
    static final int MAX_UNCREDITED = 4 * WINDOW;

    private final Executor executor;
    private final Tunnels.Tunnel tunnel;
    private final String relay;
    private final AtomicLong waitingToBeRead = new AtomicLong();

    // The executor's.
    private final List<Consumer<Listener>> beforeStart = new ArrayList<>();
    private @Nullable Listener listener;
    private long uncredited;
    private int toCredit;
    private boolean closed;

    TunnelPipe(NativeStack stack, Tunnels.Tunnel tunnel, String relay) {
        this.executor = stack.sockets.serial();
        this.tunnel = tunnel;
        this.relay = relay;
    }

    static CompletableFuture<Pipe> open(NativeStack stack, String relay, String target, int hops) {
        if (!(stack.host.use(relay) instanceof NativeConnection carrier)) {
            return CompletableFuture.failedFuture(new NoConnectionException("it cannot relay"));
        }
        Tunnels.Tunnel tunnel = carrier.tunnels.next();
        TunnelPipe pipe = new TunnelPipe(stack, tunnel, relay);
        tunnel.open(pipe, hops, target);
        return CompletableFuture.completedFuture(pipe);
    }

    @Override
    public void execute(Runnable task) {
        executor.execute(task);
    }

    @Override
    public void start(Listener reader) {
        listener = reader;
        beforeStart.forEach(news -> news.accept(reader));
        beforeStart.clear();
    }

    private void tell(Consumer<Listener> news) {
        execute(() -> {
            if (listener == null) {
                beforeStart.add(news);
            } else if (!closed) {
                news.accept(listener);
            }
        });
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length && !closed; done += Frames.PIECE) {
            tunnel.data(bytes, offset + done, Math.min(Frames.PIECE, length - done));
        }
        uncredited += length;
    }

    @Override
    public void flush() {}

    @Override
    public boolean isWritable() {
        return uncredited < WINDOW;
    }

    @Override
    public void close() {
        closed = true;
        tunnel.close("the other side has closed the link");
    }

    @Override
    public byte[] certificate() {
        return new byte[0];
    }

    @Override
    public String address() {
        return "the relay " + relay;
    }

    @Override
    public void data(byte[] bytes) {
        if (waitingToBeRead.addAndGet(bytes.length) > MAX_UNCREDITED) {
            tunnel.close("it has sent past its window");
            closed("it has sent past its window");
            return;
        }
        tell(reader -> {
            reader.received(ByteBuffer.wrap(bytes));
            waitingToBeRead.addAndGet(-bytes.length);
            toCredit += bytes.length;
            if (toCredit >= WINDOW / 4) {
                tunnel.credit(toCredit);
                toCredit = 0;
            }
        });
    }

    @Override
    public void credit(int bytes) {
        tell(reader -> {
            uncredited -= bytes;
            reader.writable();
        });
    }

    @Override
    public void closed(String reason) {
        tell(reader -> reader.closed(reason));
    }
}
