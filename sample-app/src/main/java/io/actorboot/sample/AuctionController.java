package io.actorboot.sample;

import io.actorboot.ActorNode;
import io.actorboot.durable.Outbox;
import io.actorboot.spring.KeyedActors;
import jakarta.validation.Valid;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Bids go through the actors. What is acknowledged is stored, so reads go straight to the database. */
@RestController
@RequestMapping("/api/auctions")
class AuctionController {

    private static final String ID = "/{id:[0-9]{1,18}}";

    private final ActorNode node;
    private final KeyedActors<Bidding> auctions;
    private final AuctionStore store;
    private final Outbox outbox;

    AuctionController(ActorNode node, KeyedActors<Bidding> auctions, AuctionStore store, Outbox outbox) {
        this.node = node;
        this.auctions = auctions;
        this.store = store;
        this.outbox = outbox;
    }

    /** The row and the message to its actor are stored in one transaction. */
    @PostMapping
    @Transactional
    ResponseEntity<Auction> open(@Valid @RequestBody NewAuction request) {
        Auction auction = store.create(request);
        outbox.to(auctions.get(String.valueOf(auction.id()))).open();
        return ResponseEntity.created(URI.create("/api/auctions/" + auction.id()))
                .body(auction);
    }

    @GetMapping
    List<Auction> list() {
        return store.latest();
    }

    @GetMapping(ID)
    Auction get(@PathVariable long id) {
        return store.get(id);
    }

    @PostMapping(ID + "/bids")
    Auction bid(
            @PathVariable long id,
            @RequestHeader(name = "Idempotency-Key", required = false) @Nullable String requestId,
            @Valid @RequestBody Bid bid) {
        return auctions.get(keyOf(id)).bid(requestId, bid);
    }

    /** Kills the auction's process, to show that it comes back with nothing lost. */
    @PostMapping(ID + "/crash")
    @ResponseStatus(HttpStatus.ACCEPTED)
    void crash(@PathVariable long id) {
        node.kill(auctions.ref(keyOf(id)));
    }

    /** Any key would start a process, so only those of auctions that exist are used. */
    private String keyOf(long id) {
        return String.valueOf(get(id).id());
    }
}
