package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Where a queue keeps its head and its tail. They begin as two fields, which is all that an idle process can afford.
 * Once the queue is busy they move to cache lines of their own; otherwise its consumer and its producers would take one
 * line from each other on every message.
 */
abstract class QueueEnds {

    private static final VarHandle HEAD = Handles.field(MethodHandles.lookup(), "head", Envelope.class);
    private static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", Envelope.class);
    private static final Envelope MOVED = new Envelope();

    // Places in the array, with at least 64 unused bytes on either side of each.
    private static final int FAR_HEAD = 16;
    private static final int FAR_TAIL = 33;
    private static final int FAR_LENGTH = 50;

    private Envelope head = new Envelope();
    private volatile Envelope tail = head;
    private volatile @Nullable AtomicReferenceArray<Envelope> far;

    /** Moves the ends apart, for good. Consumer only. */
    public final void separateEnds() {
        if (far != null) {
            return;
        }
        AtomicReferenceArray<Envelope> apart = new AtomicReferenceArray<>(FAR_LENGTH);
        apart.setPlain(FAR_HEAD, head);
        far = apart;
        Envelope last;
        // Nobody uses the far tail before the near one says MOVED, and no append gets between the copy and that.
        do {
            last = tail;
            apart.setPlain(FAR_TAIL, last);
        } while (!TAIL.compareAndSet(this, last, MOVED));
    }

    final Envelope head() {
        AtomicReferenceArray<Envelope> apart = far;
        return apart == null ? (Envelope) HEAD.getAcquire(this) : apart.getAcquire(FAR_HEAD);
    }

    /** Consumer only. */
    final void setHead(Envelope taken) {
        AtomicReferenceArray<Envelope> apart = far;
        if (apart == null) {
            HEAD.setRelease(this, taken);
        } else {
            apart.setRelease(FAR_HEAD, taken);
        }
    }

    final Envelope tail() {
        Envelope near = tail;
        return near != MOVED ? near : requireNonNull(far).get(FAR_TAIL);
    }

    final boolean replaceTail(Envelope expected, Envelope appended) {
        return tail != MOVED
                ? TAIL.compareAndSet(this, expected, appended)
                : requireNonNull(far).compareAndSet(FAR_TAIL, expected, appended);
    }
}
