package io.actorboot.sample;

import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.PositiveOrZero;
import jakarta.validation.constraints.Size;

/** What it takes to open an auction. It may last up to a year. */
record NewAuction(
        @NotBlank @Size(max = 200) @Pattern(regexp = "\\P{Cc}*", message = "must have no control characters")
        String title,

        @NotNull @PositiveOrZero @Max(Bid.MAX_AMOUNT) Long startingPrice,
        @NotNull @Positive @Max(365 * 24 * 3_600) Long durationSeconds) {}
