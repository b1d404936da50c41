package io.actorboot.sample;

import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.Size;

/** An offer in whole cents. */
record Bid(
        @NotBlank @Size(max = 100) @Pattern(regexp = "\\P{Cc}*", message = "must have no control characters")
        String bidder,

        @NotNull @Positive @Max(Bid.MAX_AMOUNT) Long amount) {

    /** Still exact as a JavaScript number. */
    static final long MAX_AMOUNT = 1_000_000_000_000_000L;
}
