package io.actorboot.sample;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** An auction as it stands. Amounts are whole cents, and {@code bids} is a count. */
record Auction(long id, String title, long price, @Nullable String leader, int bids, boolean open, Instant closesAt) {

    Auction after(Bid bid) {
        return new Auction(id, title, bid.amount(), bid.bidder(), bids + 1, open, closesAt);
    }

    Auction closed() {
        return new Auction(id, title, price, leader, bids, false, closesAt);
    }
}
