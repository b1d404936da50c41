package io.actorboot.spring.internal.web;

import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.IoAccount;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP request from its first byte until it is answered, and its account in the node's memory for clients.
 *
 * <p>A request is admitted if there is room for its declared length. A large body is then counted as it arrives, so a
 * slow client does not hold room that it is not using. A request that finds no room is <em>refused</em> and never
 * waits, so requests cannot wait for each other. A request whose client stalls while memory is short is refused too.
 *
 * <p>The rest of a refused body should still be read and dropped. A socket that is closed with unread bytes is reset,
 * and its client then loses the response.
 */
public final class PendingRequest implements AutoCloseable {

    private static final Duration SHORTEST_DISCARD = Duration.ofSeconds(30);
    private static final int SLOWEST_DISCARD_RATE = 64 << 10;

    /** Room for this much of a body is reserved at once. */
    private static final int FIRST_PART = 32 << 10;

    private final Route route;
    private final RequestSnapshot snapshot;
    private final long longestBody;
    private final int firstPart;
    private final long headerBytes;
    private final IoAccount account;
    private final Runnable whenStalled;
    private final int overhead;
    private final boolean mayDiscard;

    // Guarded by this.
    private @Nullable ByteAccumulator body;
    private long received;
    private long reserved;
    private boolean refused;
    private boolean closed;

    /** A cut-off closes the first account, but the connection stays while the rest of the body is dropped. */
    private @Nullable IoAccount afterCutOff;

    /**
     * Admits or refuses a request. The caller must close it.
     *
     * @param declared the declared length of the body, or a negative number
     * @param whenStalled runs if the request is refused because its client has stalled. It may block
     */
    public PendingRequest(Route route, RequestSnapshot snapshot, long declared, int overhead, Runnable whenStalled) {
        route.checkLength(declared);
        this.route = route;
        this.snapshot = snapshot;
        this.longestBody = declared < 0 ? route.spec.maxSize() : declared;
        this.firstPart = Math.clamp(declared, 0, FIRST_PART);
        this.headerBytes = snapshot.size();
        this.whenStalled = whenStalled;
        this.overhead = overhead;
        this.mayDiscard = route.memory.hasRoomForConnection(overhead);
        this.account = route.memory.open(route.name, this::cutOff);
        synchronized (this) {
            reserved = firstPart;
            refused = !route.memory.admitsRequest(route.name, overhead)
                    || !account.tryReserve(headerBytes + Math.max(0, declared));
            if (!refused && declared > firstPart) {
                account.setPartial(headerBytes + firstPart);
            }
        }
        account.setOverhead(overhead);
    }

    private void cutOff() {
        synchronized (this) {
            refuse();
            if (!closed) {
                afterCutOff = route.memory.open(route.name, () -> {});
                afterCutOff.setOverhead(overhead);
            }
        }
        NodeSpi.of(route.node).execute(whenStalled);
    }

    private void refuse() {
        refused = true;
        body = null;
        account.setPartial(0);
    }

    public synchronized boolean isRefused() {
        return refused;
    }

    /** Returns false if there are so many connections that a refused request must not stay to finish its body. */
    public boolean mayDiscard() {
        return mayDiscard;
    }

    /** Returns how long the rest of a refused body is read: 30 seconds, and one more for each 64 KB. */
    public Duration discardTimeout() {
        return SHORTEST_DISCARD.plusSeconds((longestBody - received()) / SLOWEST_DISCARD_RATE);
    }

    /** Returns how many bytes of the body have come. */
    public synchronized long received() {
        return received;
    }

    /** Adds a part of the body, or drops the part if the request is refused. Throws if the body is too large. */
    public synchronized void append(ByteBuffer part) {
        int length = part.remaining();
        received += length;
        route.checkLength(received);
        if (refused || (received > reserved && !account.tryReserve(received - reserved))) {
            refuse();
            return;
        }
        reserved = Math.max(reserved, received);
        account.progressed(length);
        if (body == null) {
            body = new ByteAccumulator(Math.max(firstPart, length));
        }
        body.add(part);
    }

    /** Ends the body. The call that is returned has taken over the request's bytes. */
    synchronized WebCall toCall() {
        if (refused) {
            throw HttpRejection.busy();
        }
        byte[] bytes = body == null ? new byte[0] : body.toArray();
        body = null;
        account.completePartial(headerBytes + bytes.length);
        return new WebCall(snapshot, bytes, route.json, route.memory).countedIn(account, headerBytes + bytes.length);
    }

    RequestSnapshot snapshot() {
        return snapshot;
    }

    @Override
    public synchronized void close() {
        refused = true;
        closed = true;
        body = null;
        account.close();
        if (afterCutOff != null) {
            afterCutOff.close();
        }
    }
}
