package io.actorboot.sample;

import io.actorboot.ActorContract;
import io.actorboot.durable.IdempotencyKey;
import org.jspecify.annotations.Nullable;

/** One auction. Whoever gets this from {@code KeyedActors} has a proxy that turns each method into a message. */
@ActorContract
interface Bidding {

    /** Makes the auction close at its closing time. Calling it again does no harm. */
    void open();

    /** A bid that is repeated with the same request id gets the first answer again. */
    Auction bid(@IdempotencyKey @Nullable String requestId, Bid bid);
}
