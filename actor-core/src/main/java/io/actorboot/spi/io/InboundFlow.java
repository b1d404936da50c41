package io.actorboot.spi.io;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.Disconnected;
import io.actorboot.io.MetaContext;
import io.actorboot.io.TextReceived;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Delivers what a connection reads to the connection's target, with back-pressure. It counts the bytes that the target
 * has not handled yet. The reader calls {@link #hasRoom} before it reads more, and is called back when the target has
 * caught up. Safe on any thread.
 *
 * <ol>
 *   <li>Messages are sent under this object's lock, so {@link Disconnected} is the last message.
 *   <li>The callback that runs after a message has been handled takes no lock, because it may run under the target's
 *       locks.
 *   <li>A reader that finds no room sets a flag and then checks again. The callback lowers the count and then reads the
 *       flag. So a reader never waits while there is room.
 * </ol>
 */
public final class InboundFlow {

    /**
     * Reading pauses when this many bytes are unhandled. Each message counts as its size plus 1 KB, so at most 1,024
     * messages wait.
     */
    private static final long WINDOW = 1 << 20;

    private static final int OVERHEAD = 1 << 10;

    private final MetaContext ctx;
    private volatile @Nullable ActorRef target;
    private final Runnable whenRoom;
    private final Runnable whenLost;
    private final AtomicLong pendingBytes = new AtomicLong();
    private final AtomicBoolean readerWaiting = new AtomicBoolean();
    private volatile @Nullable ExitStatus ending;
    private boolean closed;

    /**
     * Makes the flow of a connection that ends if its target does not exist.
     *
     * @param whenRoom runs when a reader that found no room may continue. It must be quick
     */
    public InboundFlow(MetaContext ctx, @Nullable ActorRef target, Runnable whenRoom) {
        this(ctx, target, whenRoom, () -> {
            // An owner that has ended stops its connections itself, with its own status.
            if (target != null) {
                ctx.stop(ExitStatus.failure("its target " + target + " is not there"));
            }
        });
    }

    /** Makes a flow that runs {@code whenLost} for each message that did not reach the target. */
    public InboundFlow(MetaContext ctx, @Nullable ActorRef target, Runnable whenRoom, Runnable whenLost) {
        this.ctx = ctx;
        this.target = target == null ? null : checked(ctx, target);
        this.whenRoom = whenRoom;
        this.whenLost = whenLost;
    }

    /**
     * Returns the target, or throws if it may be on another node. This node cannot tell whether a remote target has
     * fallen behind.
     */
    public static ActorRef checked(MetaContext ctx, ActorRef target) {
        if (NodeSpi.of(MetaSpi.of(ctx).node()).mayLeaveNode(target)) {
            throw new IllegalArgumentException("its target " + target
                    + " is or may be on another node. Name one on this node, which can pass the messages on");
        }
        return target;
    }

    /** Returns whether the reader may continue. If the result is false, {@code whenRoom} runs later. */
    public boolean hasRoom() {
        if (pendingBytes.get() < WINDOW) {
            return true;
        }
        readerWaiting.set(true);
        return pendingBytes.get() < WINDOW; // (3)
    }

    /**
     * Sends {@link Connected}. If a target was given, the process that handles this message gets all later messages,
     * and the connection ends when that process ends. So there is no room until the message has been handled.
     */
    public synchronized void sendConnected(ConnectionInfo info) {
        boolean isNamed = target != null;
        pendingBytes.addAndGet(WINDOW);
        MetaSpi.of(ctx).tell(target, new Connected(ctx.self(), info), receiver -> {
            if (isNamed && receiver != null) {
                target = receiver;
                MetaSpi.of(ctx).endWith(receiver);
            }
            onHandled(WINDOW, receiver != null);
        });
    }

    /** Sends a {@code String} or a {@code byte[]} that has been read. */
    public void deliverFrame(Object frame) {
        if (frame instanceof byte[] bytes) {
            deliver(new BytesReceived(ctx.self(), bytes), bytes.length);
        } else {
            String text = (String) frame;
            deliver(new TextReceived(ctx.self(), text), text.length());
        }
    }

    /** Sends a message whose approximate size in bytes is given, whether or not there is room. */
    public synchronized void deliver(Object message, int size) {
        if (!closed) { // (1)
            long weight = (long) size + OVERHEAD;
            pendingBytes.addAndGet(weight);
            MetaSpi.of(ctx).tell(target, message, receiver -> onHandled(weight, receiver != null));
        }
    }

    private void onHandled(long weight, boolean arrived) { // (2)
        long left = pendingBytes.addAndGet(-weight);
        if (!arrived) {
            whenLost.run();
        }
        if (left <= WINDOW / 2 && readerWaiting.get() && readerWaiting.getAndSet(false)) {
            whenRoom.run();
        }
        ExitStatus status = ending;
        if (left == 0 && status != null) {
            ctx.stop(status);
        }
    }

    /**
     * Stops the connection after the target has handled all messages, so that the target's answers can still be
     * written.
     */
    public void end(ExitStatus status) {
        ending = status;
        if (pendingBytes.get() == 0) {
            ctx.stop(status);
        }
    }

    /** Sends {@link Disconnected}, which is the last message. Call it from the stop callback. */
    public synchronized void disconnect(ExitStatus status) {
        if (MetaSpi.of(ctx).wasAccepted()) {
            deliver(new Disconnected(ctx.self(), status), 0);
        }
        closed = true;
    }
}
