package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnEvent;

/** One of four workers that settle closed auctions. Each event of the topic goes to one of them. */
@ActorComponent(name = "invoices", poolSize = 4)
class InvoiceActor {

    private final AuctionStore store;

    InvoiceActor(AuctionStore store) {
        this.store = store;
    }

    @OnEvent(topic = Feed.TOPIC)
    void settleIfClosed(Auction auction, ActorContext ctx) {
        if (!auction.open() && store.settle(auction)) {
            ctx.log()
                    .info(
                            "Auction {} is settled at {} cents after {} bids",
                            auction.id(),
                            auction.price(),
                            auction.bids());
        }
    }
}
