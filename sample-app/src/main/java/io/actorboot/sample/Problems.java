package io.actorboot.sample;

import java.util.stream.Collectors;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.bind.support.WebExchangeBindException;
import tools.jackson.databind.exc.MismatchedInputException;

/** Says what was wrong with a request. The starter answers for calls that fail. */
@RestControllerAdvice
@Order(Ordered.HIGHEST_PRECEDENCE)
class Problems {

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
}
