package io.actorboot.sample;

import io.actorboot.ActorContract;
import io.actorboot.OneWay;

/** Opens and closes auctions. Whoever injects this gets a proxy that turns each method into a message. */
@ActorContract
interface Auctioneer {

    Auction open(NewAuction auction);

    @OneWay
    void close(long id);
}
