package io.actorboot.net.internal.wire;

import io.actorboot.Delivery;
import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.codec.Definition;
import io.actorboot.net.internal.codec.Types;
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
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What waits to be written to one link. Senders encode a body on their own thread and under no lock, and then add it to
 * the open batch. Safe on any thread.
 *
 * <ol>
 *   <li>Whole frames go in the order in which they were added. So does all of one sender's.
 *   <li>A type's definition is a whole frame, and a fragment waits for the whole frames that were added before it.
 *   <li>The writer is woken once, and not again until it has found nothing to take.
 * </ol>
 */
public final class Outbox {

    private static final int BATCH_BYTES = 1 << 16;

    private final Types types;
    private final Peer peer;
    private final TimeSource time;
    private final Runnable wake;
    private final Predicate<Packet> hasRoom;
    private final AtomicReference<@Nullable ValueWriter> spareWriter = new AtomicReference<>();

    // Guarded by this.
    private final Deque<Batch> full = new ArrayDeque<>();
    private final Fragments fragments = new Fragments();
    private final BitSet defined = new BitSet();
    private final Addresses.Out slots = new Addresses.Out();
    private Batch open = new Batch();
    private @Nullable Batch spareBatch;
    private long framesAdded;
    private long framesTaken;
    private long packets;
    private boolean fragmentsNext;
    private boolean woken;
    private boolean closed;

    /** Written under the lock. */
    private final AtomicLong queuedBytes = new AtomicLong();

    /**
     * Makes an empty one.
     *
     * @param wake wakes the writer, and runs under no lock
     * @param hasRoom is asked again after a large body has been encoded, since many may have been at once
     */
    public Outbox(Types types, Peer peer, TimeSource time, Runnable wake, Predicate<Packet> hasRoom) {
        this.hasRoom = hasRoom;
        this.types = types;
        this.peer = peer;
        this.time = time;
        this.wake = wake;
    }

    public long queuedBytes() {
        return queuedBytes.getAcquire();
    }

    public synchronized long packets() {
        return packets;
    }

    /** A closed one has no connection. It throws {@link BadMessageException}. */
    public Delivery add(Packet packet, long order, Compression compression, int maxBytes) {
        int type = Headers.typeOf(packet);
        if (Headers.bodyOf(type) == null) {
            return wakeIfNeeded(append(type, packet, order, List.of(), null, null));
        }
        ValueWriter writer = spareWriter.getAndSet(null);
        writer = writer != null ? writer : new ValueWriter(types, peer);
        Bytes plain = writer.encode(packet.body(), maxBytes);
        Added added = append(type, packet, order, writer.used(), plain, Compressor.compress(plain, compression));
        if (plain.size() <= Frames.PIECE) {
            spareWriter.setRelease(writer);
        }
        return wakeIfNeeded(added);
    }

    /** Adds a frame that is no packet. Returns false if the outbox is closed. */
    public boolean addFrame(int type, Bytes content) {
        Added added;
        synchronized (this) {
            if (closed) {
                return false;
            }
            int before = open.bytes.size();
            Frames.append(open.bytes, type, content);
            added = account(before, 0);
        }
        return wakeIfNeeded(added).isAccepted();
    }

    private synchronized Added append(
            int type,
            Packet packet,
            long order,
            List<Definition> used,
            @Nullable Bytes plain,
            @Nullable Bytes compressed) {
        if (closed) {
            return Added.NO;
        }
        if (plain != null && plain.size() > Frames.PIECE && !hasRoom.test(packet)) {
            return Added.NO_ROOM;
        }
        packets++;
        Bytes out = open.bytes;
        int before = out.size();
        for (int i = 0; i < used.size(); i++) {
            define(used.get(i), out);
        }
        Bytes body = compressed != null ? compressed : plain;
        if ((body != null && body.size() > Frames.PIECE) || fragments.holds(order)) { // (1)
            Bytes whole = new Bytes(128).u8(type);
            Headers.write(packet, whole, Addresses::writeLiteral);
            writeBody(body, compressed == null, whole);
            fragments.add(order, whole, framesAdded + out.size() - before); // (2)
            return account(before, whole.size());
        }
        int start = Frames.begin(out, type);
        if (type == Frames.CALL) {
            open.markCall(out.size());
        }
        Headers.write(packet, out, slots);
        writeBody(body, compressed == null, out);
        Frames.end(out, start);
        return account(before, 0);
    }

    private void define(Definition definition, Bytes out) {
        if (!defined.get(definition.number())) {
            defined.set(definition.number());
            int start = Frames.begin(out, Frames.TYPE);
            definition.writeTo(out);
            Frames.end(out, start);
        }
    }

    private static void writeBody(@Nullable Bytes body, boolean isPlain, Bytes out) {
        if (body != null) {
            (isPlain ? out.u8(Compressor.PLAIN) : out).raw(body.array(), 0, body.size());
        }
    }

    private Added account(int sizeBefore, int inFragments) {
        int inFrames = open.bytes.size() - sizeBefore;
        framesAdded += inFrames;
        queuedBytes.setRelease(queuedBytes.getPlain() + inFrames + inFragments);
        if (open.bytes.size() >= BATCH_BYTES) {
            full.add(swapOpen());
        }
        boolean first = !woken; // (3)
        woken = true;
        return first ? Added.FIRST : Added.MORE;
    }

    private Delivery wakeIfNeeded(Added added) {
        if (added == Added.FIRST) {
            wake.run();
        }
        return added == Added.NO
                ? Delivery.NO_CONNECTION
                : added == Added.NO_ROOM ? Delivery.MAILBOX_FULL : Delivery.ACCEPTED;
    }

    private Batch swapOpen() {
        Batch taken = open;
        open = newBatch();
        return taken;
    }

    private Batch newBatch() {
        Batch spare = spareBatch;
        spareBatch = null;
        return spare != null ? spare : new Batch();
    }

    /** For the writer, which gives back the batch that it has just written. Null means that it will be woken. */
    public synchronized @Nullable Batch take(@Nullable Batch written) {
        if (written != null) {
            written.clear();
            spareBatch = written;
        }
        fragmentsNext = !fragmentsNext;
        Batch next = fragmentsNext ? takeFragments() : null;
        next = next != null ? next : takeFrames();
        next = next != null ? next : takeFragments();
        if (next == null) {
            woken = false; // (3)
        } else {
            next.setTimesLeft(time);
        }
        return next;
    }

    private @Nullable Batch takeFrames() {
        Batch next = !full.isEmpty() ? full.removeFirst() : open.bytes.size() > 0 ? swapOpen() : null;
        if (next != null) {
            framesTaken += next.bytes.size();
            queuedBytes.setRelease(queuedBytes.getPlain() - next.bytes.size());
        }
        return next;
    }

    private @Nullable Batch takeFragments() {
        if (fragments.isEmpty()) {
            return null;
        }
        Batch next = newBatch();
        int count = fragments.writeNext(next, framesTaken);
        queuedBytes.setRelease(queuedBytes.getPlain() - count);
        return count > 0 ? next : null;
    }

    /** Nothing is added from now on. What it has can still be taken. */
    public synchronized void close() {
        closed = true;
    }

    private enum Added {
        NO,
        NO_ROOM,
        FIRST,
        MORE
    }
}
