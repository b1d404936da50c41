package io.actorboot.sample;

import io.actorboot.CallRejectedException;

/** An answer, not a crash: the bidder gets it, and the auction goes on. */
final class BidRefused extends CallRejectedException {

    private BidRefused(String reason) {
        super(reason);
    }

    static BidRefused closed() {
        return new BidRefused("The auction is closed.");
    }

    static BidRefused notAbove(long price) {
        return new BidRefused("A bid must be above the price of " + price + " cents.");
    }

    static BidRefused malformed() {
        return new BidRefused("A bid needs a bidder of up to 100 characters, and a positive amount in whole cents.");
    }
}
