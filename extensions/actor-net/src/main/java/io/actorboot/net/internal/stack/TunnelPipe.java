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

/**
 * One end of a link that passes through relay nodes.
 *
 * <p>The two ends use credit-based flow control. A writer stops when a window of bytes is unacknowledged, and the
 * reader sends credit for the bytes that it has consumed. A relay therefore buffers only about one window per tunnel.
 */
final class TunnelPipe implements Pipe, TunnelTable.TunnelHandler {

    static final int WINDOW = 1 << 18;

    /** The hard limit is larger than the window, because a writer's last batch may exceed the window. */
    static final int MAX_UNCREDITED = 4 * WINDOW;

    private final Executor executor;
    private final TunnelTable.Tunnel tunnel;
    private final String relay;
    private final AtomicLong unreadBytes = new AtomicLong();

    // Used only in the executor's tasks.
    private final List<Consumer<Listener>> earlyEvents = new ArrayList<>();
    private @Nullable Listener listener;
    private long uncredited;
    private int toCredit;
    private boolean paused;
    private boolean closed;

    TunnelPipe(NativeStack stack, TunnelTable.Tunnel tunnel, String relay) {
        this.executor = stack.sockets.serial();
        this.tunnel = tunnel;
        this.relay = relay;
    }

    static CompletableFuture<Pipe> open(NativeStack stack, String relay, String target, int hops) {
        if (!(stack.host.connectionTo(relay) instanceof NativeConnection carrier)) {
            return CompletableFuture.failedFuture(new NoConnectionException("it cannot relay"));
        }
        TunnelTable.Tunnel tunnel = carrier.tunnels.newTunnel();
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
        earlyEvents.forEach(event -> event.accept(reader));
        earlyEvents.clear();
    }

    private void notifyListener(Consumer<Listener> event) {
        execute(() -> {
            if (listener == null) {
                earlyEvents.add(event);
            } else if (!closed) {
                event.accept(listener);
            }
        });
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length && !closed; done += Frames.FRAGMENT_SIZE) {
            tunnel.sendData(bytes, offset + done, Math.min(Frames.FRAGMENT_SIZE, length - done));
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
    public void onData(byte[] bytes) {
        if (unreadBytes.addAndGet(bytes.length) > MAX_UNCREDITED) {
            tunnel.close("it has sent past its window");
            onClosed("it has sent past its window");
            return;
        }
        notifyListener(reader -> {
            reader.received(ByteBuffer.wrap(bytes));
            unreadBytes.addAndGet(-bytes.length);
            toCredit += bytes.length;
            sendCreditIfDue();
        });
    }

    /** A pause withholds credit, so the far end stops at the end of its window. */
    @Override
    public void setReading(boolean reading) {
        paused = !reading;
        sendCreditIfDue();
    }

    private void sendCreditIfDue() {
        if (!paused && !closed && toCredit >= WINDOW / 4) {
            tunnel.sendCredit(toCredit);
            toCredit = 0;
        }
    }

    @Override
    public void onCredit(int bytes) {
        notifyListener(reader -> {
            uncredited -= bytes;
            reader.writable();
        });
    }

    @Override
    public void onClosed(String reason) {
        notifyListener(reader -> reader.closed(reason));
    }
}
