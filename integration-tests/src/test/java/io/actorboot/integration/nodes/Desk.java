package io.actorboot.integration.nodes;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.actorboot.ActorContract;
import io.actorboot.CallRejectedException;
import io.actorboot.CallTimeout;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.Duration;
import java.time.LocalDate;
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

    String approve();

    void reserve(@jakarta.validation.constraints.Future LocalDate day, @Size(max = 1) List<String> guests);

    String locale();

    String tenant();

    @CallTimeout("30s")
    void work(Duration time);

    /** What the handler is to throw. */
    enum Failure {
        CONFLICT,
        CODED,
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

    class Coded extends CallRejectedException {
        private final String code;

        Coded(String code, String text) {
            super(text);
            this.code = code;
        }

        @Override
        public String getMessage() {
            return "[" + code + "] " + super.getMessage();
        }
    }

    @ResponseStatus(HttpStatus.CONFLICT)
    class AlreadyBooked extends RuntimeException {
        AlreadyBooked(String room) {
            super(room + " is booked");
        }
    }
}
