package io.actorboot.net.spi;

import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.TimeSource;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Limits the bytes of the partly received messages of one stack, from all its peers together. Like the {@link
 * SendBudget}, it is separate from the node's budget for clients and sockets. It defends its limit in two steps:
 *
 * <ol>
 *   <li>Above a third of the limit, the oldest messages go first. A link is paused in the middle of its message, unless
 *       that message and all older messages can be completed within two thirds of the limit. The oldest message is
 *       never paused, and a message whose sender has stalled is not waited for, so links cannot wait for each other for
 *       ever.
 *   <li>At the limit, the messages of stalled senders are dropped. If that is not enough, the message that needs the
 *       room is dropped. The stack reports a dropped message as unreadable, and the connection stays.
 * </ol>
 *
 * <p>This object's lock guards all state. It is taken for each fragment of a large message, and never for a small
 * message.
 */
public final class ReassemblyBudget {

    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long RECHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final int MIN_BLOCK = 4 << 10;

    /** What a link may always keep outside its messages' blocks. */
    private static final long FREE_OVERHEAD = 256 << 10;

    private final long limit;
    private final TimeSource time;

    /** Ordered from oldest to newest. */
    private final Set<PartialMessage> messages =
            new TreeSet<>(Comparator.<PartialMessage>comparingLong(message -> message.rank)
                    .thenComparingLong(message -> message.number));

    private long begun;

    private long held;

    /** Makes a budget of so many bytes. */
    public ReassemblyBudget(long limit, TimeSource time) {
        this.limit = limit;
        this.time = time;
    }

    /**
     * Returns a quarter of the heap, or what a single peer with the same settings can have under way if that is more.
     */
    public static long limitFor(NetworkSpec spec, long heap) {
        return Math.max(heap / 4, 2 * (spec.maxQueuedBytes() + spec.maxMessageSize()));
    }

    /** Returns the reader of one link. The caller must close it. */
    public Reader open(Pipe pipe) {
        return new Reader(pipe);
    }

    private synchronized boolean mayRead(Reader reader) {
        if (held <= limit / 3) {
            return true;
        }
        long now = time.nanoTime();
        long needed = held;
        boolean isOldest = true;
        boolean fits = true;
        for (PartialMessage message : messages) {
            if (message.reader == reader || !message.isStalled(now)) {
                needed += Math.max(0, message.expectedSize - message.size);
                fits = isOldest || needed <= limit - limit / 3;
                isOldest = false;
            }
            if (message.reader == reader) {
                return fits;
            }
        }
        return true;
    }

    private boolean makeRoom(int bytes) {
        if (held + bytes > limit) {
            long now = time.nanoTime();
            for (PartialMessage message : List.copyOf(messages)) {
                if (held + bytes > limit && message.isStalled(now)) {
                    message.drop();
                }
            }
        }
        return held + bytes <= limit;
    }

    /** The partly received messages of one link. Use it in the tasks of the link's pipe. */
    public final class Reader {

        private final Pipe pipe;

        // Written under the budget's lock.
        private volatile int messageCount;
        private volatile boolean paused;
        private long resumedAt = time.nanoTime();
        private long overhead;
        private boolean closed;

        private Reader(Pipe pipe) {
            this.pipe = pipe;
        }

        /** Begins a message. The expected size decides only when its link is paused, and takes no memory. */
        public PartialMessage begin(long expectedSize) {
            synchronized (ReassemblyBudget.this) {
                long number = ++begun;
                long rank = messages.stream()
                        .filter(other -> other.reader == this)
                        .mapToLong(other -> other.number)
                        .findFirst()
                        .orElse(number);
                PartialMessage message = new PartialMessage(this, expectedSize, number, rank);
                messages.add(message);
                addToCount(1);
                if (closed) {
                    message.drop();
                }
                return message;
            }
        }

        @SuppressWarnings("NonAtomicVolatileUpdate") // the budget's lock is held
        private void addToCount(int change) {
            messageCount += change;
        }

        /**
         * Changes the count of the other bytes that the link keeps for its peer, which cannot be dropped. Returns false
         * if there is no room for them, and the link must then be closed.
         */
        public boolean addOverhead(long change) {
            synchronized (ReassemblyBudget.this) {
                if (!closed) {
                    overhead += change;
                    held += change;
                }
                return overhead <= FREE_OVERHEAD || held <= limit + limit / 8;
            }
        }

        /** Pauses the link if older messages must go first. Call it after each read. */
        public void pauseIfNeeded() {
            if (messageCount > 0 && !paused && !mayRead(this)) {
                paused = true;
                pipe.setReading(false);
                recheckLater();
            }
        }

        private void recheckLater() {
            time.schedule(RECHECK_NANOS, () -> pipe.execute(this::recheck));
        }

        private void recheck() {
            synchronized (ReassemblyBudget.this) {
                if (!mayRead(this)) {
                    recheckLater();
                    return;
                }
                resumedAt = time.nanoTime();
                paused = false;
            }
            pipe.setReading(true);
        }

        /** Returns whether the link is silent only because this node does not read. May be called from any thread. */
        public boolean isPaused() {
            return paused;
        }

        /** Frees all that the link holds. */
        public void close() {
            synchronized (ReassemblyBudget.this) {
                addOverhead(-overhead);
                closed = true;
                messages.stream()
                        .filter(message -> message.reader == this)
                        .toList()
                        .forEach(PartialMessage::drop);
            }
        }
    }

    /**
     * The bytes of one message that follow its head. The stack keeps the head itself, because it needs the head to say
     * which message was dropped.
     */
    public final class PartialMessage {

        private final Reader reader;
        private final long expectedSize;
        private final long number;

        /**
         * The number of the link's oldest message when this one began. A link reads its messages together, so if this
         * one had to wait for all that began in between, each link would be paused with a nearly complete message.
         */
        private final long rank;

        private List<ByteBuffer> blocks = new ArrayList<>();
        private long capacity;
        private int size;
        private long grownAt = time.nanoTime();
        private boolean dropped;

        private PartialMessage(Reader reader, long expectedSize, long number, long rank) {
            this.number = number;
            this.rank = rank;
            this.reader = reader;
            this.expectedSize = expectedSize;
        }

        private boolean isStalled(long now) {
            return !reader.paused && now - grownAt > STALL_NANOS && now - reader.resumedAt > STALL_NANOS;
        }

        /** Consumes and copies the bytes. It ignores them if the message has been dropped. */
        public void add(ByteBuffer bytes) {
            synchronized (ReassemblyBudget.this) {
                grownAt = time.nanoTime();
                while (bytes.hasRemaining() && !dropped) {
                    if (blocks.isEmpty() || !blocks.getLast().hasRemaining()) {
                        addBlock(Math.max(MIN_BLOCK, bytes.remaining()));
                    } else {
                        int count = Math.min(bytes.remaining(), blocks.getLast().remaining());
                        blocks.getLast().put(bytes.slice(bytes.position(), count));
                        bytes.position(bytes.position() + count);
                        size += count;
                    }
                }
            }
        }

        private void addBlock(int bytes) {
            if (makeRoom(bytes)) {
                blocks.add(ByteBuffer.allocate(bytes));
                capacity += bytes;
                held += bytes;
            } else {
                drop();
            }
        }

        /** Ends the message. Returns the head and the added bytes as one array, or null if the message was dropped. */
        public byte @Nullable [] finish(byte[] head) {
            List<ByteBuffer> all;
            synchronized (ReassemblyBudget.this) {
                if (dropped) {
                    return null;
                }
                all = blocks;
                drop();
            }
            ByteBuffer whole =
                    ByteBuffer.wrap(Arrays.copyOf(head, head.length + size)).position(head.length);
            all.forEach(block -> whole.put(block.flip()));
            return whole.array();
        }

        /** Frees the message's bytes. */
        public void drop() {
            synchronized (ReassemblyBudget.this) {
                if (!dropped) {
                    dropped = true;
                    blocks = List.of();
                    held -= capacity;
                    messages.remove(this);
                    reader.addToCount(-1);
                }
            }
        }

        /** Says why {@link #finish} has returned null, without a full stop. */
        public String whyDropped() {
            return "this node has no room for it, because more than " + limit + " bytes of large messages are on"
                    + " their way to it at once. Send less at once, or give the node a larger heap";
        }
    }
}
