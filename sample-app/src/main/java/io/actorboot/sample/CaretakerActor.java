package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCron;
import java.time.Clock;
import java.time.Duration;

/** Keeps the list of auctions short. */
@ActorComponent("caretaker")
class CaretakerActor {

    private static final Duration LISTED_AFTER_THE_CLOSE = Duration.ofDays(30);

    private final AuctionStore store;

    private final Clock clock;

    CaretakerActor(AuctionStore store, Clock clock) {
        this.store = store;

        this.clock = clock;
    }

    @OnCron(value = "0 3 * * *", zone = "UTC", oncePerCluster = true)
    void archive(ActorContext ctx) {
        int archived = store.archiveClosedBefore(clock.instant().minus(LISTED_AFTER_THE_CLOSE));
        ctx.log().info("Archived {} auctions", archived);
    }
}
