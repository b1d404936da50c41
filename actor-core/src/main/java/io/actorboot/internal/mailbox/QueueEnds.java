package io.actorboot.internal.mailbox;

import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Stores the head and the tail of a queue. They begin as two fields, which keeps an idle process small. Once the queue
 * is busy, they move to separate cache lines in an array. Otherwise the consumer and the producers would take one cache
 * line from each other on every message, which is called false sharing.
 */
abstract class QueueEnds {

    private static final VarHandle HEAD = VarHandles.field(MethodHandles.lookup(), "head", Envelope.class);
    private static final VarHandle TAIL = VarHandles.field(MethodHandles.lookup(), "tail", Envelope.class);
    private static final VarHandle FAR = MethodHandles.arrayElementVarHandle(Envelope[].class);
    private static final Envelope MOVED = new Envelope();

    // Indexes in the array, each with at least 64 unused bytes on either side.
    private static final int FAR_HEAD = 16;
    private static final int FAR_TAIL = 33;
    private static final int FAR_LENGTH = 50;

    private Envelope head = new Envelope();
    private volatile Envelope tail = head;
    private volatile Envelope @Nullable [] far;

    /** Moves the head and the tail to separate cache lines, permanently. Consumer only. */
    public final void separateEnds() {
        if (far != null) {
            return;
        }
        Envelope[] apart = new Envelope[FAR_LENGTH];
        apart[FAR_HEAD] = head;
        far = apart;
        Envelope last;
        // No thread uses the tail in the array before the field says MOVED. The compare-and-set fails if an append came
        // after the copy.
        do {
            last = tail;
            apart[FAR_TAIL] = last;
        } while (!TAIL.compareAndSet(this, last, MOVED));
    }

    final Envelope head() {
        Envelope[] apart = far;
        return apart == null ? (Envelope) HEAD.getAcquire(this) : (Envelope) FAR.getAcquire(apart, FAR_HEAD);
    }

    /** Consumer only. */
    final void setHead(Envelope taken) {
        Envelope[] apart = far;
        if (apart == null) {
            HEAD.setRelease(this, taken);
        } else {
            FAR.setRelease(apart, FAR_HEAD, taken);
        }
    }

    final Envelope tail() {
        Envelope near = tail;
        return near != MOVED ? near : (Envelope) FAR.getVolatile(far, FAR_TAIL);
    }

    final boolean replaceTail(Envelope expected, Envelope appended) {
        return tail != MOVED
                ? TAIL.compareAndSet(this, expected, appended)
                : FAR.compareAndSet(far, FAR_TAIL, expected, appended);
    }
}
