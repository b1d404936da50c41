package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import io.actorboot.CallRejectedException;
import io.actorboot.CallTimeoutException;
import io.actorboot.MailboxFullException;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnException;
import io.actorboot.remote.RemoteFailureException;
import io.actorboot.spring.internal.context.RejectionMarker;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.ResponseStatus;
import tools.jackson.databind.json.JsonMapper;

/** Turns the failure of a call into a problem detail that reveals no internals to the client. */
public final class FailureResponses {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Web");

    private FailureResponses() {}

    /** Returns null for a failure that has nothing to do with actors. */
    public static @Nullable RenderedResponse responseTo(Throwable thrown) {
        Throwable failure = unwrap(thrown);
        if (AnnotatedElementUtils.hasAnnotation(failure.getClass(), ResponseStatus.class)) {
            return null;
        }
        if (failure instanceof ActorException) {
            // The node has already logged the crash or the dead letter, at a limited rate.
            LOG.debug("A request failed: {}", failure.getMessage());
        }
        return switch (failure) {
            case ActorException lost
            when isStorageFailure(lost, "NotStoredException") ->
                problem(503, "The request could not be stored. Try again shortly.");
            case ActorException lost
            when isStorageFailure(lost, "MaybeStoredException") ->
                problem(503, "The service is not available. The request may have taken effect.");
            case HttpRejection rejected -> problem(rejected.status, rejected.getMessage());
            case CallRejectedException rejection -> problem(422, rejection.getMessage());
            case MailboxFullException full -> problem(503, "The service is busy. Try again shortly.");
            case NoSuchActorException missing -> problem(503, "The service is not available.");
            case NoConnectionException disconnected -> problem(503, "The service is not available.");
            case RemoteFailureException remote
            when RejectionMarker.isMarked(remote) -> problem(422, "The request was rejected.");
            case SpawnException notStarted -> problem(503, "The service is not available.");
            case CallTimeoutException slow ->
                problem(504, "No answer came in time. The request may still take effect.");
            case ActorCrashedException crash -> problem(500, "The request failed.");
            case ActorException other -> {
                LOG.error("A request failed", other);
                yield problem(500, "The request failed.");
            }
            default -> RejectionMarker.isMarked(failure) ? problem(422, "The request was rejected.") : null;
        };
    }

    public static Throwable unwrap(Throwable thrown) {
        boolean wraps = thrown instanceof CompletionException || thrown instanceof ExecutionException;
        return wraps && thrown.getCause() != null ? unwrap(thrown.getCause()) : thrown;
    }

    /** The exceptions of durable actors are known by name, because this node may lack their module. */
    private static boolean isStorageFailure(ActorException failure, String simpleName) {
        String name = failure instanceof RemoteFailureException remote
                ? remote.className()
                : failure.getClass().getName();
        return name.equals("io.actorboot.durable." + simpleName);
    }

    private static RenderedResponse problem(int status, @Nullable String detail) {
        Map<String, Object> body = new LinkedHashMap<>();
        body.put("title", HttpStatus.valueOf(status).getReasonPhrase());
        body.put("status", status);
        body.put("detail", requireNonNullElse(detail, ""));
        return new RenderedResponse(
                status,
                status == 503 ? Map.of(HttpHeaders.RETRY_AFTER, List.of("1")) : Map.of(),
                MediaType.APPLICATION_PROBLEM_JSON_VALUE,
                JsonMapper.shared().writeValueAsBytes(body));
    }
}
