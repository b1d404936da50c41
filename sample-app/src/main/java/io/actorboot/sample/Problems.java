package io.actorboot.sample;

import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import io.actorboot.CallTimeoutException;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.bind.support.WebExchangeBindException;
import tools.jackson.databind.exc.MismatchedInputException;

/** Turns failures into problem details that say what was wrong and give nothing of the inside away. */
@RestControllerAdvice
@Order(Ordered.HIGHEST_PRECEDENCE)
class Problems {

    private static final Logger LOG = LoggerFactory.getLogger(Problems.class);

    @ExceptionHandler
    ProblemDetail refused(BidRefused refusal) {
        return ProblemDetail.forStatusAndDetail(HttpStatus.CONFLICT, refusal.getMessage());
    }

    @ExceptionHandler
    ProblemDetail invalid(WebExchangeBindException invalid) {
        String fields = invalid.getFieldErrors().stream()
                .map(error -> error.getField() + " " + error.getDefaultMessage())
                .sorted()
                .collect(Collectors.joining("; "));
        return ProblemDetail.forStatusAndDetail(HttpStatus.BAD_REQUEST, fields);
    }

    @ExceptionHandler
    ProblemDetail unreadable(MismatchedInputException mismatch) {
        String field = mismatch.getPath().isEmpty()
                ? "The body"
                : mismatch.getPath().getLast().getPropertyName();
        return ProblemDetail.forStatusAndDetail(
                HttpStatus.BAD_REQUEST, field + " has the wrong type. Amounts and durations are whole numbers.");
    }

    @ExceptionHandler
    ProblemDetail unavailable(ActorException failure) {
        LOG.warn("A request failed: {}", failure.getMessage());
        HttpStatus status = switch (failure) {
            case CallTimeoutException timeout -> HttpStatus.GATEWAY_TIMEOUT;
            case ActorCrashedException crash -> HttpStatus.INTERNAL_SERVER_ERROR;
            default -> HttpStatus.SERVICE_UNAVAILABLE;
        };
        return ProblemDetail.forStatusAndDetail(
                status, "The request was not confirmed. Check the auction and try again.");
    }
}
