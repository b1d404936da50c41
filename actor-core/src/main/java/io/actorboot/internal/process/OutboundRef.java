package io.actorboot.internal.process;

import io.actorboot.Delivery;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import org.jspecify.annotations.Nullable;

/** A ref whose mail need not stay on this node, and which makes its own dead letters. */
abstract sealed class OutboundRef extends Ref permits RemoteRef, ChoosingRef {

    /** Like {@link Post#deliver}. */
    abstract Delivery post(Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner);

    @Override
    final @Nullable LocalProcess process() {
        return null;
    }
}
