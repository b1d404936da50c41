package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnEvent;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import jakarta.validation.Validator;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

/**
 * Those who watch one auction, over SSE or WebSocket. It is not the auction itself, so they stay through its crashes.
 */
@ActorComponent(name = "room", instances = Instances.PER_KEY)
class RoomActor {

    private final AuctionStore store;
    private final KeyedActors<Bidding> auctions;
    private final JsonMapper json;
    private final Validator validator;
    private final Set<ActorRef> watchers = new HashSet<>();
    private long id;

    RoomActor(AuctionStore store, KeyedActors<Bidding> auctions, JsonMapper json, Validator validator) {
        this.store = store;
        this.auctions = auctions;
        this.json = json;
        this.validator = validator;
    }

    @OnStart
    void open(ActorContext ctx) {
        id = Long.parseLong(ctx.key());
    }

    @OnMessage
    void enter(Connected client) {
        Auction auction = store.find(id)
                .orElseThrow(
                        () -> new ResponseStatusException(HttpStatus.NOT_FOUND, "There is no auction " + id + "."));
        watchers.add(client.connection());
        if (client.info().path().startsWith("/ws/") || !auction.open()) {
            client.connection().send(auction);
        }
    }

    @OnMessage
    void leave(Disconnected client) {
        watchers.remove(client.connection());
    }

    @OnEvent(topic = Feed.TOPIC)
    void show(Auction auction) {
        if (auction.id() == id) {
            watchers.forEach(watcher -> watcher.send(auction));
        }
    }

    /** An accepted bid comes back through the topic, to everyone. A refusal goes to the bidder alone. */
    @OnMessage
    void bid(TextReceived message) {
        try {
            auctions.get(String.valueOf(id)).bid(read(message.text()));
        } catch (BidRefused refusal) {
            message.connection().send(new Refusal(refusal.getMessage()));
        } catch (ActorException failure) {
            message.connection().send(new Refusal("The bid was not confirmed. Check the price and try again."));
        }
    }

    private Bid read(String text) {
        try {
            Bid bid = json.readValue(text, Bid.class);
            if (bid == null || !validator.validate(bid).isEmpty()) {
                throw BidRefused.malformed();
            }
            return bid;
        } catch (JacksonException e) {
            throw BidRefused.malformed();
        }
    }

    record Refusal(@Nullable String error) {}
}
