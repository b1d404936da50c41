package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.cluster.Cluster;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnCron;
import io.actorboot.spring.OnEvent;
import java.time.Clock;
import java.time.Duration;

/** Does what no request asks for. Timers and messages are in memory, so it goes by what is stored. */
@ActorComponent("caretaker")
class CaretakerActor {

    private static final Duration LISTED_AFTER_THE_CLOSE = Duration.ofDays(30);

    private final AuctionStore store;
    private final KeyedActors<Bidding> auctions;
    private final Clock clock;

    CaretakerActor(AuctionStore store, KeyedActors<Bidding> auctions, Clock clock) {
        this.store = store;
        this.auctions = auctions;
        this.clock = clock;
    }

    /** Brings back each timer and announcement that a crash or a restart of the JVM has lost. */
    @OnCron(value = "* * * * *", overlap = false, oncePerCluster = true)
    void wake() {
        store.unsettledIds().forEach(id -> auctions.ref(id.toString()).send(new AuctionActor.CheckTime()));
    }

    /** Its auctions have lost their timers. */
    @OnEvent(topic = Cluster.TOPIC)
    void takeOver(ClusterEvent.NodeLeft left) {
        wake();
    }

    @OnCron(value = "0 3 * * *", zone = "UTC", oncePerCluster = true)
    void archive(ActorContext ctx) {
        int archived = store.archiveClosedBefore(clock.instant().minus(LISTED_AFTER_THE_CLOSE));
        ctx.log().info("Archived {} auctions", archived);
    }
}
