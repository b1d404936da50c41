package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.Cancellable;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnInspect;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.springframework.transaction.annotation.Transactional;

/** One auction, whose id is the key. After a crash a new one loads what was stored, and takes over the waiting bids. */
@ActorComponent(name = "auction", instances = Instances.PER_KEY, mailboxCapacity = 10_000)
class AuctionActor implements Bidding {

    private final AuctionStore store;
    private final Feed feed;
    private final Clock clock;

    @SuppressWarnings("NullAway.Init") // load() runs before any message
    private Auction auction;

    private Cancellable timer = () -> false;

    AuctionActor(AuctionStore store, Feed feed, Clock clock) {
        this.store = store;
        this.feed = feed;
        this.clock = clock;
    }

    @OnStart
    void load(ActorContext ctx) {
        auction = store.find(Long.parseLong(ctx.key())).orElseThrow();
        ctx.self().send(new CheckTime());
    }

    /** Check, store, then change the fields. The reply and the announcement leave after the commit. */
    @Override
    @Transactional
    public Auction bid(Bid bid) {
        if (!timeLeft().isPositive()) {
            throw BidRefused.closed();
        }
        if (bid.amount() <= auction.price()) {
            throw BidRefused.notAbove(auction.price());
        }
        Auction raised = auction.after(bid);
        store.saveBid(raised);
        feed.announce(raised);
        auction = raised;
        return raised;
    }

    /** The timer keeps an open auction's process from stopping as idle. */
    @OnMessage
    void closeWhenDue(CheckTime check, ActorContext ctx) {
        Duration left = timeLeft();
        timer.cancel();
        if (left.isPositive()) {
            timer = ctx.sendAfter(left, ctx.self(), check);
        } else if (!store.isSettled(auction.id())) {
            feed.announce(auction.closed());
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
