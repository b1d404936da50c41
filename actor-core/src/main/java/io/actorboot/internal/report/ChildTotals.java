package io.actorboot.internal.report;

import io.actorboot.internal.support.StripedCounter;
import java.util.concurrent.atomic.LongAdder;

/** What the children of one pool or keyed actor have done, including the children that have ended. */
public final class ChildTotals {

    public final StripedCounter messages = new StripedCounter();
    public final StripedCounter sent = new StripedCounter();
    public final LongAdder runningNanos = new LongAdder();
    public final LongAdder restarts = new LongAdder();

    /** {@code stripe} is the stripe of the runner that has run the child's turn. */
    public void addTurn(int handledCount, int sentCount, long nanos, int stripe) {
        messages.add(handledCount, stripe);
        if (sentCount > 0) {
            sent.add(sentCount, stripe);
        }
        if (nanos > 0) {
            runningNanos.add(nanos);
        }
    }
}
