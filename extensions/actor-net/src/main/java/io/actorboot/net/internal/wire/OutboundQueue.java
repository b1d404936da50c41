package io.actorboot.net.internal.wire;

import static java.util.Objects.requireNonNull;

import io.actorboot.Delivery;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.codec.TypeDefinition;
import io.actorboot.net.internal.codec.TypeRegistry;
import io.actorboot.net.internal.codec.ValueWriter;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The data that is waiting to be written to one link. This class is thread-safe.
 *
 * <p>A sender encodes the body on its own thread without a lock. It then takes the lock and appends a frame to the open
 * batch. A large packet goes to the {@link FragmentQueue} instead. The link's writer takes one batch at a time, and
 * alternates between unfragmented frames and fragments.
 *
 * <ol>
 *   <li>Unfragmented frames are written in the order in which they were added. So are all packets of one sender,
 *       whether they are fragmented or not.
 *   <li>A type definition is an unfragmented frame, and a fragment waits for all unfragmented frames that were added
 *       before it. A definition therefore arrives before its first use.
 *   <li>The writer is woken once, and is not woken again until it has found the queue empty.
 * </ol>
 */
public final class OutboundQueue {

    private static final int BATCH_BYTES = 1 << 16;

    /** Behind this many full batches, a batch gives up its spare capacity, which can be as large as its content. */
    private static final int MAX_UNTRIMMED_BATCHES = 4;

    private final TypeRegistry types;
    private final Peer peer;
    private final TimeSource time;
    private final Runnable wakeWriter;
    private final Limit limit;
    private final AtomicReference<@Nullable ValueWriter> spareWriter = new AtomicReference<>();

    // Guarded by this.
    private final Deque<FrameBatch> fullBatches = new ArrayDeque<>();
    private final FragmentQueue fragments = new FragmentQueue();
    private final BitSet definedTypes = new BitSet();
    private final AddressCodec.WriteCache addressCache = new AddressCodec.WriteCache();
    private FrameBatch openBatch = new FrameBatch();
    private @Nullable FrameBatch spareBatch;
    private long frameBytesAdded;
    private long frameBytesTaken;
    private long packetCount;
    private boolean fragmentsNext;
    private boolean woken;
    private boolean closed;

    /** Written under the lock. */
    private final AtomicLong queuedBytes = new AtomicLong();

    private volatile long overheadBytes;

    /** It is 0 until the handshake is done, because every peer can read that revision. */
    private volatile long peerRevision;

    /**
     * Creates an empty queue.
     *
     * @param wakeWriter wakes the writer, and is called without the lock
     */
    public OutboundQueue(TypeRegistry types, Peer peer, TimeSource time, Runnable wakeWriter, Limit limit) {
        this.limit = limit;
        this.types = types;
        this.peer = peer;
        this.time = time;
        this.wakeWriter = wakeWriter;
    }

    public void setPeerRevision(long revision) {
        peerRevision = revision;
    }

    public long queuedBytes() {
        return queuedBytes.getAcquire();
    }

    /** Returns the memory that the queued data takes. */
    public long heldBytes() {
        return queuedBytes() + overheadBytes;
    }

    public synchronized long packetCount() {
        return packetCount;
    }

    /**
     * Adds a packet. Returns {@code NO_CONNECTION} if the queue is closed, and throws {@link BadMessageException} if
     * the body cannot be encoded.
     */
    public Delivery add(Packet packet, long order, Compression compression, int maxBytes) {
        int type = PacketHeaders.typeOf(packet);
        if (PacketHeaders.bodyTypeOf(type) == null) {
            return wakeIfNeeded(append(type, packet, order, List.of(), null, null));
        }
        ValueWriter writer = spareWriter.getAndSet(null);
        writer = writer != null ? writer : new ValueWriter(types, peer);
        writer.setPeerRevision(peerRevision);
        ByteWriter plain = writer.encode(packet.body(), maxBytes);
        AddResult added =
                append(type, packet, order, writer.usedTypes(), plain, Compressor.compress(plain, compression));
        if (plain.size() <= Frames.FRAGMENT_SIZE) {
            spareWriter.setRelease(writer);
        }
        return wakeIfNeeded(added);
    }

    /** Adds a frame that is not a packet. Returns false if the queue is closed. */
    public boolean addFrame(int type, ByteWriter content) {
        AddResult added;
        synchronized (this) {
            if (closed) {
                return false;
            }
            int before = openBatch.bytes.size();
            Frames.append(openBatch.bytes, type, content);
            added = recordAdded(before, 0);
        }
        return wakeIfNeeded(added).isAccepted();
    }

    private synchronized AddResult append(
            int type,
            Packet packet,
            long order,
            List<TypeDefinition> used,
            @Nullable ByteWriter plain,
            @Nullable ByteWriter compressed) {
        if (closed) {
            return AddResult.CLOSED;
        }
        ByteWriter body = compressed != null ? compressed : plain;
        if (plain != null
                && plain.size() > Frames.FRAGMENT_SIZE
                && !limit.hasRoom(packet, requireNonNull(body).size())) {
            return AddResult.NO_ROOM;
        }
        packetCount++;
        ByteWriter out = openBatch.bytes;
        int before = out.size();
        for (int i = 0; i < used.size(); i++) {
            define(used.get(i), out);
        }
        boolean isBarrier = !fragments.isEmpty() && packet.isBarrier();
        if ((body != null && body.size() > Frames.FRAGMENT_SIZE) || fragments.hasQueued(order) || isBarrier) { // (1)
            ByteWriter whole = new ByteWriter(128).u8(type);
            PacketHeaders.write(packet, whole, AddressCodec::writeLiteral);
            writeBody(body, compressed == null, whole);
            fragments.add(order, whole, frameBytesAdded + out.size() - before, isBarrier); // (2)
            return recordAdded(before, whole.size());
        }
        int start = Frames.begin(out, type);
        if (type == Frames.CALL) {
            openBatch.markCall(out.size());
        }
        PacketHeaders.write(packet, out, addressCache);
        writeBody(body, compressed == null, out);
        Frames.end(out, start);
        return recordAdded(before, 0);
    }

    private void define(TypeDefinition definition, ByteWriter out) {
        if (!definedTypes.get(definition.number())) {
            definedTypes.set(definition.number());
            int start = Frames.begin(out, Frames.TYPE);
            definition.writeTo(out);
            Frames.end(out, start);
        }
    }

    private static void writeBody(@Nullable ByteWriter body, boolean isPlain, ByteWriter out) {
        if (body != null) {
            (isPlain ? out.u8(Compressor.PLAIN) : out).raw(body.array(), 0, body.size());
        }
    }

    private AddResult recordAdded(int sizeBefore, int inFragments) {
        int inFrames = openBatch.bytes.size() - sizeBefore;
        frameBytesAdded += inFrames;
        queuedBytes.setRelease(queuedBytes.getPlain() + inFrames + inFragments);
        if (openBatch.bytes.size() >= BATCH_BYTES) {
            if (fullBatches.size() >= MAX_UNTRIMMED_BATCHES) {
                openBatch.bytes.trim();
            }
            fullBatches.add(swapOpenBatch());
            limit.backlogChanged();
        }
        if (inFragments > 0) {
            overheadBytes = fragments.overheadBytes();
            limit.backlogChanged();
        }
        boolean first = !woken; // (3)
        woken = true;
        return first ? AddResult.ADDED_FIRST : AddResult.ADDED;
    }

    private Delivery wakeIfNeeded(AddResult added) {
        if (added == AddResult.ADDED_FIRST) {
            wakeWriter.run();
        }
        return added == AddResult.CLOSED
                ? Delivery.NO_CONNECTION
                : added == AddResult.NO_ROOM ? Delivery.MAILBOX_FULL : Delivery.ACCEPTED;
    }

    private FrameBatch swapOpenBatch() {
        FrameBatch taken = openBatch;
        openBatch = newBatch();
        return taken;
    }

    private FrameBatch newBatch() {
        FrameBatch spare = spareBatch;
        spareBatch = null;
        return spare != null ? spare : new FrameBatch();
    }

    /**
     * Returns the next batch to write. If it returns null, the writer is woken when there is more to write.
     *
     * @param written the batch that the writer has just written, which is reused
     */
    public synchronized @Nullable FrameBatch take(@Nullable FrameBatch written) {
        if (written != null) {
            written.clear();
            spareBatch = written;
        }
        fragmentsNext = !fragmentsNext;
        FrameBatch next = fragmentsNext ? takeFragments() : null;
        next = next != null ? next : takeFrames();
        next = next != null ? next : takeFragments();
        if (next == null) {
            woken = false; // (3)
        } else {
            next.convertDeadlines(time);
            limit.backlogChanged();
        }
        return next;
    }

    private @Nullable FrameBatch takeFrames() {
        FrameBatch next = !fullBatches.isEmpty()
                ? fullBatches.removeFirst()
                : openBatch.bytes.size() > 0 ? swapOpenBatch() : null;
        if (next != null) {
            frameBytesTaken += next.bytes.size();
            queuedBytes.setRelease(queuedBytes.getPlain() - next.bytes.size());
        }
        return next;
    }

    private @Nullable FrameBatch takeFragments() {
        if (fragments.isEmpty()) {
            return null;
        }
        FrameBatch next = newBatch();
        int count = fragments.writeNext(next, frameBytesTaken);
        queuedBytes.setRelease(queuedBytes.getPlain() - count);
        overheadBytes = fragments.overheadBytes();
        return count > 0 ? next : null;
    }

    /** Rejects further additions. The data that is already queued can still be taken. */
    public synchronized void close() {
        closed = true;
    }

    /** Frees the data of a closed queue that will never be written. The byte counts stay as they are. */
    public synchronized void discard() {
        fullBatches.clear();
        fragments.clear();
        openBatch = new FrameBatch();
    }

    /** The limit that the queues of one connection share. Its methods are called under a queue's lock. */
    public interface Limit {

        /**
         * Is asked after a large body has been encoded. Its size is known only then, and many threads may have been
         * encoding at the same time.
         */
        boolean hasRoom(Packet packet, int size);

        /** Is called for each batch and each fragmented packet, and not for each small packet. */
        default void backlogChanged() {}
    }

    private enum AddResult {
        CLOSED,
        NO_ROOM,
        ADDED_FIRST,
        ADDED
    }
}
