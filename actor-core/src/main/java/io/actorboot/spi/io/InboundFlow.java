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
 * The way from a connection to its target, which says when that is behind. Safe on any thread.
 *
 * <ol>
 *   <li>Messages are sent under this object's lock, so {@link Disconnected} is the last.
 *   <li>What follows the handling of a message takes no lock: it may run under those of the target.
 *   <li>A reader that finds no room sets a flag and looks again; a handler lowers the load and then reads the flag. So
 *       no reader waits for room that is there.
 * </ol>
 */
public final class InboundFlow {

    /**
     * With this much waiting, the target is behind. Each message counts 1 KB more than it has, so 1,024 is the most.
     */
    private static final long WINDOW = 1 << 20;

    private static final int OVERHEAD = 1 << 10;

    private final MetaContext ctx;
    private volatile @Nullable ActorRef target;
    private final Runnable whenRoom;
    private final Runnable whenLost;
    private final AtomicLong load = new AtomicLong();
    private final AtomicBoolean waiting = new AtomicBoolean();
    private volatile @Nullable ExitStatus ending;
    private boolean closed;

    /**
     * Makes that of a connection, which ends if its target is not there.
     *
     * @param whenRoom quick code, which runs when a reader that has found no room may go on
     */
    public InboundFlow(MetaContext ctx, @Nullable ActorRef target, Runnable whenRoom) {
        this(ctx, target, whenRoom, () -> {
            // An owner that has ended stops its connections itself, with its own status.
            if (target != null) {
                ctx.stop(ExitStatus.failure("its target " + target + " is not there"));
            }
        });
    }

    /** The same, with code that runs for each message that the target has not got. */
    public InboundFlow(MetaContext ctx, @Nullable ActorRef target, Runnable whenRoom, Runnable whenLost) {
        this.ctx = ctx;
        this.target = target == null ? null : checked(ctx, target);
        this.whenRoom = whenRoom;
        this.whenLost = whenLost;
    }

    /** Throws unless it is on this node: of another, nobody would know whether it is behind. */
    public static ActorRef checked(MetaContext ctx, ActorRef target) {
        if (NodeSpi.of(MetaSpi.of(ctx).node()).mayLeave(target)) {
            throw new IllegalArgumentException("its target " + target
                    + " is or may be on another node. Name one on this node, which can pass the messages on");
        }
        return target;
    }

    /** Returns whether to read on. If not, the code for that runs later. */
    public boolean hasRoom() {
        if (load.get() < WINDOW) {
            return true;
        }
        waiting.set(true);
        return load.get() < WINDOW; // (3)
    }

    /**
     * Sends {@link Connected}. Whichever process of a named target handles that gets all the rest, and the connection
     * ends with it. So there is no room until then.
     */
    public synchronized void greet(ConnectionInfo info) {
        boolean isNamed = target != null;
        load.addAndGet(WINDOW);
        MetaSpi.of(ctx).tell(target, new Connected(ctx.self(), info), receiver -> {
            if (isNamed && receiver != null) {
                target = receiver;
                MetaSpi.of(ctx).endWith(receiver);
            }
            done(WINDOW, receiver != null);
        });
    }

    /** Sends a {@code String} or a {@code byte[]} that has been read. */
    public void passFrame(Object frame) {
        if (frame instanceof byte[] bytes) {
            pass(new BytesReceived(ctx.self(), bytes), bytes.length);
        } else {
            String text = (String) frame;
            pass(new TextReceived(ctx.self(), text), text.length());
        }
    }

    /** Sends a message of about so many bytes, whether or not there is room. */
    public synchronized void pass(Object message, int size) {
        if (!closed) { // (1)
            long weight = (long) size + OVERHEAD;
            load.addAndGet(weight);
            MetaSpi.of(ctx).tell(target, message, receiver -> done(weight, receiver != null));
        }
    }

    private void done(long weight, boolean arrived) { // (2)
        long left = load.addAndGet(-weight);
        if (!arrived) {
            whenLost.run();
        }
        if (left <= WINDOW / 2 && waiting.get() && waiting.getAndSet(false)) {
            whenRoom.run();
        }
        ExitStatus status = ending;
        if (left == 0 && status != null) {
            ctx.stop(status);
        }
    }

    /** Stops the connection when the target has handled all, so that what it answers can still be written. */
    public void end(ExitStatus status) {
        ending = status;
        if (load.get() == 0) {
            ctx.stop(status);
        }
    }

    /** Sends the last message. For the stop callback. */
    public synchronized void disconnect(ExitStatus status) {
        if (MetaSpi.of(ctx).wasAccepted()) {
            pass(new Disconnected(ctx.self(), status), 0);
        }
        closed = true;
    }
}
