package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * A queue of envelopes that are linked to each other, so adding takes no memory and cannot fail. An envelope must be in
 * no other queue when it is added. It is not thread-safe.
 */
public final class EnvelopeList {
    private @Nullable Envelope first;
    private @Nullable Envelope last;
    private int size;

    public void addLast(Envelope envelope) {
        envelope.link(null);
        if (last == null) {
            first = envelope;
        } else {
            last.link(envelope);
        }
        last = envelope;
        size++;
    }

    public void addFirst(Envelope envelope) {
        envelope.link(first);
        last = first == null ? envelope : last;
        first = envelope;
        size++;
    }

    /** Returns the oldest envelope. The list must not be empty. */
    public Envelope getFirst() {
        return requireNonNull(first);
    }

    public Envelope removeFirst() {
        Envelope envelope = getFirst();
        first = envelope.next();
        last = first == null ? null : last;
        envelope.link(null);
        size--;
        return envelope;
    }

    public @Nullable Envelope peekFirst() {
        return first;
    }

    public boolean endsWith(Envelope envelope) {
        return last == envelope;
    }

    public int size() {
        return size;
    }

    public boolean isEmpty() {
        return size == 0;
    }
}
