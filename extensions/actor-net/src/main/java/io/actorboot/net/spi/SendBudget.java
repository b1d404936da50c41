package io.actorboot.net.spi;

import io.actorboot.remote.NetworkSpec;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Limits the bytes that one stack has queued for all its peers together. This class is thread-safe.
 *
 * <p>The limit is separate from the node's budget for clients and sockets, so that clients cannot hold up the traffic
 * between nodes. Below the limit, a peer may have {@code maxQueuedBytes} waiting. Above it, a peer may have only its
 * fair share of a quarter of the limit. Sends to the peers with long queues are then refused, and a peer that keeps up
 * is still served. A message that is larger than the share is accepted while the total stays within one and a half
 * times the limit.
 */
public final class SendBudget {

    /** A peer may always have this much waiting. It is also the step in which a peer's bytes are added to the total. */
    private static final long MIN_SHARE = 64 << 10;

    private final long limit;
    private final long maxQueuedBytes;
    private final long maxMessageSize;
    private final AtomicLong total = new AtomicLong();
    private final AtomicInteger peers = new AtomicInteger();

    /** Makes a budget of a quarter of the heap, or of what a single peer may have waiting if that is more. */
    public SendBudget(NetworkSpec spec, long heap) {
        this.maxQueuedBytes = spec.maxQueuedBytes();
        this.maxMessageSize = spec.maxMessageSize();
        this.limit = Math.max(Math.min(heap / 4, 1L << 50), 2 * maxQueuedBytes);
    }

    /** Opens the share of one peer, whose queues take as much memory as the supplier says. The caller must close it. */
    public Share open(LongSupplier heldBytes) {
        peers.incrementAndGet();
        return new Share(heldBytes);
    }

    /** One peer's part of the budget. Its methods take the bytes that are queued for that peer. */
    public final class Share {

        private final LongSupplier heldBytes;

        // Written under this object's lock.
        private volatile long counted;
        private boolean closed;

        private Share(LongSupplier heldBytes) {
            this.heldBytes = heldBytes;
        }

        /** Brings the total up to date. It writes nothing unless the peer's bytes have changed by a whole step. */
        public void update() {
            if (Math.abs(heldBytes.getAsLong() - counted) >= MIN_SHARE) {
                recount();
            }
        }

        private synchronized void recount() {
            long held = closed ? 0 : heldBytes.getAsLong();
            total.addAndGet(held - counted);
            counted = held;
        }

        /**
         * Returns whether a message may be queued. Its size is 0 if it is not known yet. A reply has twice the room.
         */
        public boolean hasRoom(long queued, long size, boolean isReply) {
            if (queued + size < MIN_SHARE) {
                return true;
            }
            int factor = isReply ? 2 : 1;
            if (queued >= factor * maxQueuedBytes) {
                return false;
            }
            long used = usedWith(queued);
            if (used < limit) {
                return true;
            }
            long share = Math.max(MIN_SHARE, limit / 4 / Math.max(1, peers.get()));
            return queued + size < factor * share || (queued < share && used + size <= limit + limit / 2);
        }

        /** Returns whether the packets that cannot be refused have piled up so far that the connection must end. */
        public boolean isOverloaded(long queued) {
            if (queued < MIN_SHARE) {
                return false;
            }
            long used = usedWith(queued);
            return queued >= 4 * (maxQueuedBytes + maxMessageSize)
                    || (used >= 2 * limit + maxMessageSize && heldBytes.getAsLong() >= used / Math.max(1, peers.get()));
        }

        private long usedWith(long queued) {
            return total.get() - counted + queued;
        }

        /** Removes the peer's bytes from the total. It may be called more than once. */
        public synchronized void close() {
            if (!closed) {
                closed = true;
                peers.decrementAndGet();
                recount();
            }
        }
    }
}
