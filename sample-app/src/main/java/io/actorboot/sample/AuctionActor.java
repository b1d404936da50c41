package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.RemoteMessage;
import io.actorboot.cluster.Group;
import io.actorboot.cluster.MemberJoined;
import io.actorboot.cluster.MemberLeft;
import io.actorboot.durable.Durable;
import io.actorboot.durable.Outbox;
import io.actorboot.durable.Reminders;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnInspect;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.annotation.Transactional;

/** One auction, whose id is the key. It takes the bids, closes on time, and keeps its watchers informed. */
@ActorComponent(name = "auction", instances = Instances.PER_KEY, mailboxCapacity = 10_000)
class AuctionActor implements Bidding {

    private final AuctionStore store;
    private final BidReader reader;
    private final Reminders reminders;
    private final Invoices invoices;
    private final Clock clock;

    /** The state that each arriving client already knows. A client that knows none has no entry. */
    private final Map<ActorRef, Auction> known = new HashMap<>();

    @Durable
    private @Nullable Auction auction;

    AuctionActor(
            AuctionStore store, BidReader reader, Reminders reminders, Outbox outbox, Invoices invoices, Clock clock) {
        this.store = store;
        this.reader = reader;
        this.reminders = reminders;
        this.invoices = outbox.to(invoices);
        this.clock = clock;
    }

    /** The previous process may have been killed after it had stored a bid, and before it had published the bid. */
    @OnStart
    void start(ActorContext ctx) {
        ctx.monitor(watchers());
        if (auction != null) {
            watchers().publish(auction);
        }
    }

    @Override
    public void open() {
        reminders.set("close", auction().closesAt(), new Close());
    }

    /** The field and the rows are stored in one transaction. The reply and the news leave after its commit. */
    @Override
    @Transactional
    public Auction bid(@Nullable String requestId, Bid bid) {
        Auction before = auction();
        if (!before.open() || !clock.instant().isBefore(before.closesAt())) {
            throw BidRefused.closed();
        }
        if (bid.amount() <= before.price()) {
            throw BidRefused.notAbove(before.price());
        }
        auction = before.after(bid);
        store.saveBid(auction);
        watchers().publish(auction);
        return auction;
    }

    /** An accepted bid comes back through the group, to everyone. A refusal goes to the bidder alone. */
    @OnMessage
    @Transactional
    void bidFromSocket(TextReceived message) {
        try {
            bid(null, reader.read(message.text()));
        } catch (BidRefused refusal) {
            message.connection().send(new Refusal(refusal.getMessage()));
        }
    }

    @OnMessage
    void close(Close due) {
        auction = auction().closed();
        invoices.settle(auction);
        watchers().publish(auction);
    }

    /** A WebSocket begins with the present state. An event stream begins with the next change, if one can come. */
    @OnMessage
    void admit(Connected client) {
        if (auction().open() && !client.info().path().startsWith("/ws/")) {
            known.put(client.connection(), auction());
        }
    }

    /** A client gets what is published only once it has joined, so the present state is sent now. */
    @OnMessage
    void greet(MemberJoined joined) {
        ActorRef client = joined.member().ref();
        if (!auction().equals(known.remove(client))) {
            client.send(auction());
        }
    }

    @OnMessage
    void forget(Disconnected client) {
        known.remove(client.connection());
    }

    @OnMessage
    void ignore(MemberLeft left) {}

    @OnInspect
    Map<String, Object> inspect() {
        return auction == null ? Map.of() : Map.of("price", auction.price(), "bids", auction.bids());
    }

    /** An auction begins as a row of the store. From its first use on, the durable field has the last word. */
    private Auction auction() {
        if (auction == null) {
            auction = store.get(Long.parseLong(ActorContext.current().key()));
        }
        return auction;
    }

    private static Group watchers() {
        ActorContext ctx = ActorContext.current();
        return ctx.node().cluster().group("auction/" + ctx.key());
    }

    record Close() {}

    @RemoteMessage
    record Refusal(@Nullable String error) {}
}
