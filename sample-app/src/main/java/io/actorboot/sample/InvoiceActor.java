package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.spring.ActorComponent;
import org.springframework.transaction.annotation.Transactional;

/** One of four workers that settle closed auctions. The outbox keeps each auction until it has been settled. */
@ActorComponent(name = "invoices", poolSize = 4)
class InvoiceActor implements Invoices {

    private final AuctionStore store;

    InvoiceActor(AuctionStore store) {
        this.store = store;
    }

    @Override
    @Transactional
    public void settle(Auction closed) {
        if (store.settle(closed)) {
            ActorContext.current().log().info("Auction {} is settled at {} cents", closed.id(), closed.price());
        }
    }
}
