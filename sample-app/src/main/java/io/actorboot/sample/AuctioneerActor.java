package io.actorboot.sample;

import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnStart;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Supervisor;
import java.util.HashSet;
import java.util.Set;
import org.springframework.beans.factory.annotation.Qualifier;

/** Sees to it that each open auction, and no other, has a supervised process. */
@ActorComponent("auctioneer")
class AuctioneerActor implements Auctioneer {

    private final AuctionStore store;
    private final Supervisor auctions;
    private final Set<String> running = new HashSet<>();

    AuctioneerActor(AuctionStore store, @Qualifier("auctions") Supervisor auctions) {
        this.store = store;
        this.auctions = auctions;
    }

    @OnStart
    void reopen() {
        auctions.children().forEach(child -> running.add(child.name()));
        store.openIds().forEach(this::run);
    }

    @Override
    public Auction open(NewAuction request) {
        Auction auction = store.create(request);
        run(auction.id());
        return auction;
    }

    @Override
    public void close(long id) {
        if (running.remove(AuctionActor.nameOf(id))) {
            auctions.removeChild(AuctionActor.nameOf(id));
        }
    }

    private void run(long id) {
        if (running.add(AuctionActor.nameOf(id))) {
            auctions.addChild(ChildSpec.of(AuctionActor.nameOf(id), "auction").withArgs(id));
        }
    }
}
