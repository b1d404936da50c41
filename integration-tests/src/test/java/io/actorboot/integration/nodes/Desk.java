package io.actorboot.integration.nodes;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.actorboot.ActorContract;
import io.actorboot.CallTimeout;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import lombok.EqualsAndHashCode;
import lombok.Value;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.ResponseStatus;

/** A contract that was written for one node, so none of its types is marked for the network. */
@ActorContract
interface Desk {
    String node();

    String key();

    Object echo(Object value);

    Price reprice(Price price, Coupon coupon);

    Future<String> later(String text);

    void withdraw(long cents) throws NoFunds;

    void book(@Valid Booking booking);

    void fail(Failure failure);

    List<String> audit();

    String locale();

    String tenant();

    @CallTimeout("30s")
    void work(Duration time);

    /** What the handler is to throw. */
    enum Failure {
        CONFLICT,
        STATUS,
        PROBLEM,
        DENIED,
        DUPLICATE,
        EMPTY_RESULT,
        STALE,
        CRASH
    }

    @Value
    class Price {
        long cents;
        List<String> tags;
    }

    @EqualsAndHashCode
    final class Coupon {
        final String code;
        final int percent;

        @JsonCreator
        Coupon(@JsonProperty("percent") int percent, @JsonProperty("code") String code) {
            this.code = code;
            this.percent = percent;
        }
    }

    record Booking(@NotBlank String guest, @Min(1) int nights) {}

    class NoFunds extends Exception {
        final long missing;

        NoFunds(long missing) {
            super(missing + " cents are missing");
            this.missing = missing;
        }
    }

    @ResponseStatus(HttpStatus.CONFLICT)
    class AlreadyBooked extends RuntimeException {
        AlreadyBooked(String room) {
            super(room + " is booked");
        }
    }
}
