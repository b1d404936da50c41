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
 * <p>Unhandled messages also count in the node's {@link IoMemory}. While that budget is short, there is room for only
 * one message at a time.
 *
 * <ol>
 *   <li>Messages are sent under this object's lock, so {@link Disconnected} is the last message.
 *   <li>The callback that runs after a message has been handled takes no lock but the budget's, because it may run
 *       under the target's locks.
 *   <li>A reader that finds no room sets a flag and then checks again. The callback lowers the count and then reads the
 *       flag. So a reader never waits while there is room.
 * </ol>
 */
public final class InboundFlow {

    /** The status of a connection that the {@link IoMemory} has cut off. */
    public static final ExitStatus CUT_OFF = ExitStatus.failure("the other end does not keep up, and the node's memory"
            + " for clients and sockets is short. actor.node.io-memory sets its size");

    /**
     * Reading pauses when this many bytes are unhandled. Each message counts as its size plus 1 KB, so at most 1,024
     * messages wait.
     */
    private static final long WINDOW = 1 << 20;

    /** What replaces the window for datagrams while the budget is short. Their sender cannot be made to wait. */
    private static final long SHORT_DATAGRAM_WINDOW = 64 << 10;

    private static final int OVERHEAD = 1 << 10;

    private final MetaContext ctx;
    private final IoMemory memory;
    private volatile IoAccount account;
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
    public InboundFlow(MetaContext ctx, @Nullable ActorRef target, IoAccount account, Runnable whenRoom) {
        this(ctx, target, account, whenRoom, () -> {
            // An owner that has ended stops its connections itself, with its own status.
            if (target != null) {
                ctx.stop(ExitStatus.failure("its target " + target + " is not there"));
            }
        });
    }

    /** Makes a flow that runs {@code whenLost} for each message that did not reach the target. */
    public InboundFlow(
            MetaContext ctx, @Nullable ActorRef target, IoAccount account, Runnable whenRoom, Runnable whenLost) {
        this.ctx = ctx;
        this.memory = NodeSpi.of(MetaSpi.of(ctx).node()).ioMemory();
        this.account = account;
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

    /** Counts later messages in another account, because the connection continues on a new socket. */
    public void chargeTo(IoAccount next) {
        account = next;
    }

    /** Returns whether the reader may continue. If the result is false, {@code whenRoom} runs later. */
    public boolean hasRoom() {
        if (isWindowOpen()) {
            return true;
        }
        readerWaiting.set(true);
        return isWindowOpen(); // (3)
    }

    private boolean isWindowOpen() {
        long pending = pendingBytes.get();
        return pending == 0 || (pending < WINDOW && !memory.isShort());
    }

    /** Returns whether a reader that cannot pause should deliver its next message instead of dropping it. */
    public boolean hasRoomForDatagram() {
        return pendingBytes.get() < (memory.isShort() ? SHORT_DATAGRAM_WINDOW : WINDOW);
    }

    /**
     * Sends {@link Connected}. If a target was given, the process that handles this message gets all later messages,
     * and the connection ends when that process ends. So there is no room until the message has been handled.
     */
    public synchronized void sendConnected(ConnectionInfo info) {
        boolean isNamed = target != null;
        IoAccount charged = account;
        charged.addUnhandled(OVERHEAD);
        pendingBytes.addAndGet(WINDOW);
        MetaSpi.of(ctx).tell(target, new Connected(ctx.self(), info), receiver -> {
            charged.removeUnhandled(OVERHEAD);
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
            deliverText(new TextReceived(ctx.self(), text), text.length());
        }
    }

    /** Sends a message whose approximate size in bytes is given, whether or not there is room. */
    public void deliver(Object message, int size) {
        send(message, (long) size + OVERHEAD, (long) size + OVERHEAD);
    }

    /** Like {@link #deliver}, for a message with so many characters, each of which may take two bytes. */
    public void deliverText(Object message, long length) {
        send(message, length + OVERHEAD, Character.BYTES * length + OVERHEAD);
    }

    private synchronized void send(Object message, long weight, long bytes) {
        if (!closed) { // (1)
            IoAccount charged = account;
            charged.addUnhandled(bytes);
            pendingBytes.addAndGet(weight);
            MetaSpi.of(ctx).tell(target, message, receiver -> {
                charged.removeUnhandled(bytes);
                onHandled(weight, receiver != null);
            });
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
