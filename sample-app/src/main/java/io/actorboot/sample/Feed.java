package io.actorboot.sample;

import io.actorboot.ActorContract;
import io.actorboot.OneWay;

/** The way to everyone who watches. */
@ActorContract
interface Feed {

    /** The topic whose events are an {@link Auction} after each bid, and at its close. */
    String TOPIC = "bids";

    @OneWay
    void announce(Auction auction);
}
