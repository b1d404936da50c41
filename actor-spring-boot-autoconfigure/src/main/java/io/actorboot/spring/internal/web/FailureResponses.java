package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import io.actorboot.CallRejectedException;
import io.actorboot.CallTimeoutException;
import io.actorboot.MailboxFullException;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnException;
import io.actorboot.remote.RemoteFailureException;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.InvalidKeyException;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.RejectionMarker;
import io.actorboot.spring.internal.component.Rejections;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import tools.jackson.databind.json.JsonMapper;

/** Turns the failure of a call into a problem detail that reveals no internals to the client. */
public final class FailureResponses {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Web");

    private FailureResponses() {}

    /** Returns null for a failure that has nothing to do with actors, or whose status Spring knows itself. */
    public static @Nullable RenderedResponse responseTo(Throwable thrown) {
        Throwable failure = unwrap(thrown);
        int known = Rejections.statusOf(failure);
        RejectionMarker marker = markerOf(failure);
        if (known != 0 && (marker == null || marker.status() == 0 || marker.status() == known)) {
            return null;
        }
        if (failure instanceof ActorException) {
            // The node has already logged the crash or the dead letter, at a limited rate.
            LOG.debug("A request failed: {}", failure.getMessage());
        }
        // A handler that has let the failure of its own call escape gives the status of that call.
        Throwable innermost = innermostOf(failure);
        Throwable wrapped =
                innermost instanceof SpawnException ? innermost.getCause() : ContractCall.checkedRejectionIn(innermost);
        if (wrapped != null && RejectionMarker.isRejection(wrapped)) {
            return rejected(wrapped, markerOf(wrapped));
        }
        if (marker != null || failure instanceof CallRejectedException) {
            return rejected(failure, marker);
        }
        if (innermost instanceof InvalidKeyException) {
            return problem(400, "The key is too long.");
        }
        RenderedResponse unavailable = unavailable(innermost);
        return unavailable != null
                ? unavailable
                : switch (failure) {
                    case ActorCrashedException crash -> problem(500, "The request failed.");
                    case ActorException other -> {
                        LOG.error("A request failed", other);
                        yield problem(500, "The request failed.");
                    }
                    default -> null;
                };
    }

    /** With assertions enabled, Kotlin's coroutines throw a copy of an exception, whose cause is the original. */
    private static @Nullable RejectionMarker markerOf(Throwable failure) {
        RejectionMarker own = RejectionMarker.of(failure);
        Throwable cause = failure.getCause();
        return own == null && cause != null && cause.getClass() == failure.getClass() ? RejectionMarker.of(cause) : own;
    }

    private static Throwable innermostOf(Throwable failure) {
        Throwable cause = failure instanceof ActorCrashedException ? failure.getCause() : null;
        return cause == null ? failure : innermostOf(unwrap(cause));
    }

    private static @Nullable RenderedResponse unavailable(Throwable failure) {
        return switch (failure) {
            case ActorException lost
            when isStorageFailure(lost, "NotStoredException") ->
                problem(503, "The request could not be stored. Try again shortly.");
            case ActorException lost
            when isStorageFailure(lost, "MaybeStoredException") ->
                problem(503, "The service is not available. The request may have taken effect.");
            case MailboxFullException full -> problem(503, "The service is busy. Try again shortly.");
            case NoSuchActorException missing -> problem(503, "The service is not available.");
            case NoConnectionException disconnected -> problem(503, "The service is not available.");
            case SpawnException notStarted -> problem(503, "The service is not available.");
            case CallTimeoutException slow ->
                problem(504, "No answer came in time. The request may still take effect.");
            default -> null;
        };
    }

    /** Only the text of a {@link CallRejectedException} is meant for the client. */
    private static RenderedResponse rejected(Throwable rejection, @Nullable RejectionMarker marker) {
        if (rejection instanceof HttpRejection own) {
            return problem(own.status, own.getMessage());
        }
        int status = marker == null || marker.status() == 0 ? 422 : marker.status();
        if (marker == null || marker.invalidFields().isEmpty()) {
            return problem(
                    status,
                    rejection instanceof CallRejectedException ? rejection.getMessage() : "The request was rejected.");
        }
        List<Map<String, String>> errors = new ArrayList<>();
        marker.invalidFields()
                .forEach((field, problems) -> problems.forEach(
                        problem -> errors.add(new TreeMap<>(Map.of("field", field, "message", problem)))));
        return problem(
                status,
                "These fields are not valid: "
                        + String.join(", ", marker.invalidFields().keySet()) + ".",
                Map.of("errors", errors));
    }

    public static Throwable unwrap(Throwable thrown) {
        boolean wraps = thrown instanceof CompletionException || thrown instanceof ExecutionException;
        return wraps && thrown.getCause() != null ? unwrap(thrown.getCause()) : thrown;
    }

    /** Returns whether a durable actor could not store a step, or does not know whether it has. */
    static boolean isStorageFailure(ActorException failure) {
        return isStorageFailure(failure, "NotStoredException") || isStorageFailure(failure, "MaybeStoredException");
    }

    /**
     * Answers a handshake, in the relay that is handling its {@code Connected}, as the target has answered the relay.
     */
    static void refuseHandshake(ActorContext relay, RuntimeException failure) {
        if (!isRejection(failure)) {
            throw new HttpRejection(requireNonNull(responseTo(failure)).status(), "The service is not available.");
        }
        ProcessSpi.of(relay)
                .reject(ContractCall.checkedRejectionIn(failure) instanceof Exception checked ? checked : failure);
    }

    /** Returns whether a call has failed because its handler has refused it, and not because of the runtime. */
    static boolean isRejection(RuntimeException failure) {
        return !(failure instanceof ActorException)
                || RejectionMarker.of(failure) != null
                || ContractCall.checkedRejectionIn(failure) != null;
    }

    /** The exceptions of durable actors are known by name, because this node may lack their module. */
    private static boolean isStorageFailure(ActorException failure, String simpleName) {
        String name = failure instanceof RemoteFailureException remote
                ? remote.className()
                : failure.getClass().getName();
        return name.equals("io.actorboot.durable." + simpleName);
    }

    private static RenderedResponse problem(int status, @Nullable String detail) {
        return problem(status, detail, Map.of());
    }

    private static RenderedResponse problem(int status, @Nullable String detail, Map<String, Object> more) {
        HttpStatus named = HttpStatus.resolve(status);
        Map<String, Object> body = new LinkedHashMap<>();
        body.put("title", named == null ? "" : named.getReasonPhrase());
        body.put("status", status);
        body.put("detail", requireNonNullElse(detail, ""));
        body.putAll(more);
        return new RenderedResponse(
                status,
                status == 503 ? Map.of(HttpHeaders.RETRY_AFTER, List.of("1")) : Map.of(),
                MediaType.APPLICATION_PROBLEM_JSON_VALUE,
                JsonMapper.shared().writeValueAsBytes(body));
    }
}
