package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnInspect;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.springframework.transaction.annotation.Transactional;

/** One open auction. After a crash a new one loads what was stored, and takes over the bids that are waiting. */
@ActorComponent(name = "auction", instances = Instances.ON_DEMAND, mailboxCapacity = 10_000)
class AuctionActor {

    private final AuctionStore store;
    private final Auctioneer auctioneer;
    private final Clock clock;

    @SuppressWarnings("NullAway.Init") // load() runs before any message
    private Auction auction;

    AuctionActor(AuctionStore store, Auctioneer auctioneer, Clock clock) {
        this.store = store;
        this.auctioneer = auctioneer;
        this.clock = clock;
    }

    static String nameOf(long id) {
        return "auction-" + id;
    }

    @OnStart
    void load(ActorContext ctx) {
        auction = store.find((Long) ctx.args().getFirst()).orElseThrow();
        ctx.self().send(new CheckTime());
    }

    /** Check, store, then change the fields. The reply leaves after the commit. */
    @OnCall
    @Transactional
    Auction bid(Bid bid) {
        if (!timeLeft().isPositive()) {
            throw BidRefused.closed();
        }
        if (bid.amount() <= auction.price()) {
            throw BidRefused.notAbove(auction.price());
        }
        Auction raised = auction.after(bid);
        store.saveBid(raised);
        auction = raised;
        return raised;
    }

    @OnMessage
    void closeWhenDue(CheckTime check, ActorContext ctx) {
        Duration left = timeLeft();
        if (left.isPositive()) {
            ctx.sendAfter(left, ctx.self(), check);
        } else {
            auctioneer.close(auction.id());
        }
    }

    @OnInspect
    Map<String, Object> inspect() {
        return Map.of("price", auction.price(), "bids", auction.bids());
    }

    /** The stored closing time decides, so a late or lost timer lets no late bid in. */
    private Duration timeLeft() {
        return Duration.between(clock.instant(), auction.closesAt());
    }

    record CheckTime() {}
}
