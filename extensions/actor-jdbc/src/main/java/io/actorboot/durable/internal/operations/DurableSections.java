package io.actorboot.durable.internal.operations;

import io.actorboot.ActorNode;
import io.actorboot.durable.internal.step.DurableRuntime;
import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.Administration;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.ParkedRow;
import io.actorboot.durable.internal.store.StateRow;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.spring.internal.actuator.EndpointException;
import io.actorboot.spring.internal.actuator.EndpointRequest;
import io.actorboot.spring.internal.actuator.EndpointSections;
import io.actorboot.spring.internal.actuator.OperatorActions;
import io.actorboot.spring.internal.actuator.RequestParameters;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.dao.DataAccessException;
import org.springframework.util.StringUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/** The sections {@code durable}, {@code reminders}, {@code parked} and {@code state} of the {@code actors} endpoint. */
public final class DurableSections implements EndpointSections {

    private static final int MAX_LIMIT = 1_000;
    private static final int MAX_OFFSET = 1_000_000;
    private static final int READ_SECONDS = 2;
    private static final int MAX_READS = 8;

    private final ActorNode node;
    private final DurableRuntime runtime;
    private final DurableMeters meters;

    /** A page asks again and again, and its queries must not pile up while the database hangs. */
    private final Semaphore reads = new Semaphore(MAX_READS);

    public DurableSections(ActorNode node, DurableRuntime runtime, DurableMeters meters) {
        this.node = node;
        this.runtime = runtime;
        this.meters = meters;
    }

    @Override
    public List<String> names() {
        return List.of("durable", "reminders", "parked", "state");
    }

    @Override
    public OperationResponseBody read(EndpointRequest request, BinaryOperator<String> sanitizer) {
        String section = request.path().getFirst();
        String id = request.path().size() > 1 ? request.path().getLast() : null;
        if (id == null ? section.equals("state") : section.equals("reminders") || section.equals("durable")) {
            throw EndpointException.notFound("section");
        }
        if (section.equals("durable")) {
            return summary();
        }
        return unlessSlow(() -> id == null
                ? list(section, request)
                : section.equals("state") ? state(id, request.get("key"), sanitizer) : parked(id, sanitizer));
    }

    private Summary summary() {
        return new Summary(
                runtime.durableComponents,
                runtime.lastingComponents,
                meters.commits.sum(),
                meters.writes.sum(),
                meters.commitNanos.sum() / 1e6,
                meters.conflicts.sum(),
                meters.counts(runtime));
    }

    private OperationResponseBody list(String section, EndpointRequest request) {
        int limit = RequestParameters.number("limit", request.get("limit"), 1, MAX_LIMIT, 100);
        int offset = RequestParameters.number("offset", request.get("offset"), 0, MAX_OFFSET, 0);
        String name = StringUtils.hasLength(request.get("name")) ? request.get("name") : null;
        String key = request.get("key");
        ActorId actor = name == null || key == null ? null : new ActorId(name, key);
        return runtime.client.administer(tables -> section.equals("reminders")
                ? new ReminderListing((actor == null
                                ? tables.reminders(name, offset, limit)
                                : tables.remindersOf(actor, offset, limit))
                        .stream().map(ReminderEntry::of).toList())
                : new ParkedListing(tables.parked(name, offset, limit).stream()
                        .map(row -> ParkedEntry.of(row, null, null))
                        .toList()));
    }

    private OperationResponseBody parked(String id, BinaryOperator<String> sanitizer) {
        ParkedRow row = runtime.client
                .administer(tables -> tables.parked(numberOf(id)))
                .orElseThrow(() -> EndpointException.notFound("parked message"));
        return ParkedEntry.of(
                row,
                sanitizer.apply("error", row.error()),
                sanitizer.apply(
                        "message", String.valueOf(row.message().payload().body())));
    }

    private OperationResponseBody state(String component, @Nullable String key, BinaryOperator<String> sanitizer) {
        StateRow row = StoreClient.await(runtime.client.state(new ActorId(component, key)));
        if (row == null) {
            String hint = !runtime.durableComponents.contains(component)
                    ? " The durable components of this node are " + runtime.durableComponents + "."
                    : key == null ? " If the component has keys, name one with the parameter key." : "";
            throw new EndpointException(404, "There is no such stored state." + hint);
        }
        Map<String, String> fields = new LinkedHashMap<>();
        JsonNode state = parse(row.json());
        state.properties()
                .forEach(field -> fields.put(
                        field.getKey(),
                        sanitizer.apply(field.getKey(), field.getValue().toString())));
        return new StateReport(
                component,
                key,
                row.version(),
                row.lock().revision(),
                fields,
                state.isObject() ? null : sanitizer.apply("state", row.json()));
    }

    private static JsonNode parse(String json) {
        try {
            return JsonMapper.shared()
                    .reader()
                    .with(JsonNodeFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                    .without(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                    .readTree(json);
        } catch (JacksonException e) {
            return MissingNode.getInstance();
        }
    }

    @Override
    public OperationResponseBody act(EndpointRequest request) {
        if (!request.path().getFirst().equals("parked")) {
            throw EndpointException.notFound("section");
        }
        long id = numberOf(request.path().getLast());
        Action action = RequestParameters.required("action", request.get("action"), Action.values());
        return unlessUnavailable(() -> {
            MessageRow message = runtime.client
                    .administer(tables ->
                            tables.parked(id).filter(row -> tables.unpark(id, action == Action.RETRY, runtime.now())))
                    .orElseThrow(() -> EndpointException.notFound("parked message"))
                    .message();
            runtime.relay.wake(message.target().name());
            meters.expireCounts();
            return new OperatorActions(node, request.operator())
                    .logged(action, message.toString(), new OperatorActions.Outcome(1));
        });
    }

    private static long numberOf(String id) {
        if (!id.matches("[0-9]{1,18}")) {
            throw EndpointException.notFound("parked message");
        }
        return Long.parseLong(id);
    }

    private OperationResponseBody unlessSlow(Supplier<OperationResponseBody> query) {
        if (!reads.tryAcquire()) {
            throw noAnswer();
        }
        CompletableFuture<OperationResponseBody> answer =
                CompletableFuture.supplyAsync(() -> unlessUnavailable(query), Thread::startVirtualThread);
        try {
            return answer.whenComplete((body, failure) -> reads.release())
                    .copy()
                    .orTimeout(READ_SECONDS, TimeUnit.SECONDS)
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : noAnswer();
        }
    }

    private static EndpointException noAnswer() {
        return new EndpointException(503, "The database of durable actors has not answered.");
    }

    private static OperationResponseBody unlessUnavailable(Supplier<OperationResponseBody> answer) {
        try {
            return answer.get();
        } catch (DataAccessException e) {
            throw noAnswer();
        }
    }

    private enum Action {
        RETRY,
        DISCARD
    }

    /**
     * What this node has committed since it started, and what waits in the database for the whole cluster.
     *
     * @param components the names of the durable components
     * @param withReminders the names of the components that can have reminders
     * @param backlog null while the database does not answer
     */
    public record Summary(
            List<String> components,
            List<String> withReminders,
            long commits,
            long writes,
            double commitMillis,
            long conflicts,
            Administration.@Nullable Counts backlog)
            implements OperationResponseBody {}

    /** A page of reminders. */
    public record ReminderListing(List<ReminderEntry> reminders) implements OperationResponseBody {}

    /** A reminder, without the content of its message. */
    public record ReminderEntry(
            String component,
            @Nullable String key,
            @Nullable String name,
            String type,
            String due,
            @Nullable Long periodMillis,
            int attempts) {

        static ReminderEntry of(MessageRow row) {
            return new ReminderEntry(
                    row.target().name(),
                    row.target().key(),
                    row.reminder(),
                    row.payload().type(),
                    Instant.ofEpochMilli(row.dueAt()).toString(),
                    row.period() == 0 ? null : row.period(),
                    row.attempts());
        }
    }

    /** A page of parked messages. */
    public record ParkedListing(List<ParkedEntry> parked) implements OperationResponseBody {}

    /** A parked message. An exception's text may quote values, so a listing has only its class. */
    public record ParkedEntry(
            long id,
            String target,
            @Nullable String key,
            @Nullable String reminder,
            String type,
            String parkedAt,
            int attempts,
            String cause,
            @Nullable String error,
            @Nullable String message)
            implements OperationResponseBody {

        static ParkedEntry of(ParkedRow parked, @Nullable String error, @Nullable String message) {
            MessageRow row = parked.message();
            return new ParkedEntry(
                    row.id(),
                    row.target().name(),
                    row.target().key(),
                    row.reminder(),
                    row.payload().type(),
                    Instant.ofEpochMilli(row.dueAt()).toString(),
                    row.attempts(),
                    parked.error().split(": ", 2)[0],
                    error,
                    message);
        }
    }

    /**
     * The stored state of one key. Each field is JSON. {@code unreadable} is the row's text if that is no JSON object.
     */
    public record StateReport(
            String component,
            @Nullable String key,
            int version,
            long revision,
            Map<String, String> fields,
            @Nullable String unreadable)
            implements OperationResponseBody {}
}
