package io.actorboot.sample;

import io.actorboot.ActorContract;

/** One auction. Whoever gets this from {@code KeyedActors} has a proxy that turns each method into a message. */
@ActorContract
interface Bidding {

    Auction bid(Bid bid);
}
