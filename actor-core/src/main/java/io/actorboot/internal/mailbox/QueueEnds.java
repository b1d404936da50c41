package io.actorboot.internal.mailbox;

import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Where a queue keeps its head and its tail. They begin as two fields, which is all that an idle process can afford.
 * Once the queue is busy they move to cache lines of their own; otherwise its consumer and its producers would take one
 * line from each other on every message.
 */
public abstract class QueueEnds {

    private static final VarHandle HEAD = VarHandles.field(MethodHandles.lookup(), "head", Envelope.class);
    private static final VarHandle TAIL = VarHandles.field(MethodHandles.lookup(), "tail", Envelope.class);
    private static final VarHandle FAR = MethodHandles.arrayElementVarHandle(Envelope[].class);
    private static final Envelope MOVED = new Envelope();

    // Places in the array, with at least 64 unused bytes on either side of each.
    private static final int FAR_HEAD = 16;
    private static final int FAR_TAIL = 33;
    private static final int FAR_LENGTH = 50;

    private Envelope head = new Envelope();
    private volatile Envelope tail = head;
    private volatile Envelope @Nullable [] far;

    /** Moves the ends apart, for good. Consumer only. */
    public final void separateEnds() {
        if (far != null) {
            return;
        }
        Envelope[] apart = new Envelope[FAR_LENGTH];
        apart[FAR_HEAD] = head;
        far = apart;
        Envelope last;
        // Nobody uses the far tail before the near one says MOVED, and no append gets between the copy and that.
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
