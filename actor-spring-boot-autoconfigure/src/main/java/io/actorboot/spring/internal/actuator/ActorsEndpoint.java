package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.Address;
import io.actorboot.NoSuchActorException;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessInfo;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.Sanitizer;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;

/** The {@code actors} endpoint. It reads processes from outside, so a stuck one cannot hang a request. */
@WebEndpoint(id = "actors", defaultAccess = Access.READ_ONLY)
public final class ActorsEndpoint {

    private final ActorNode node;
    private final NodeSpi inside;
    private final ActorLifecycle lifecycle;
    private final ActorsEndpointProperties properties;
    private final Sanitizer sanitizer;
    private final LogTail log;

    public ActorsEndpoint(
            ActorNode node, ActorLifecycle lifecycle, ActorsEndpointProperties properties, Sanitizer sanitizer) {
        this.node = node;
        this.inside = NodeSpi.of(node);
        this.lifecycle = lifecycle;
        this.properties = properties;
        this.sanitizer = sanitizer;
        this.log = LogTail.of(node);
    }

    @ReadOperation
    public NodeReport node() {
        return NodeReport.of(node, lifecycle.troubles());
    }

    @ReadOperation
    public WebEndpointResponse<OperationResponseBody> section(
            @Selector String section,
            @Nullable String sort,
            @Nullable String limit,
            @Nullable String offset,
            @Nullable String name,
            @Nullable String exact,
            @Nullable String state,
            @Nullable String level,
            @Nullable String pid) {
        return respond(() -> switch (section) {
            case "processes" ->
                ProcessQuery.parse(sort, limit, offset, name, exact, state).run(inside);
            case "tree" -> TreeReport.of(inside);
            case "components" -> ComponentListing.of(inside, lifecycle.waitingByComponent());
            case "applications" -> ApplicationListing.of(node);
            case "topics" -> TopicListing.of(inside, name);
            case "cron" -> CronListing.of(node);
            case "dead-letters" -> DeadLetterListing.of(inside);
            case "logs" -> log.read(level, pid, name, limit);
            default -> throw BadRequest.notFound("section");
        });
    }

    @ReadOperation
    public WebEndpointResponse<OperationResponseBody> process(
            SecurityContext security, @Selector String section, @Selector String id) {
        return respond(() -> {
            if (!section.equals("processes")) {
                throw BadRequest.notFound("section");
            }
            boolean shown = properties.showValues().isShown(security, properties.roles());
            return ProcessReport.of(
                    node,
                    find(id),
                    (key, value) -> String.valueOf(sanitizer.sanitize(new SanitizableData(null, key, value), shown)));
        });
    }

    @WriteOperation
    public WebEndpointResponse<OperationResponseBody> act(
            SecurityContext security,
            @Selector String section,
            @Selector String id,
            @Nullable String action,
            @Nullable String tree,
            @Nullable String reason,
            @Nullable String message,
            @Nullable String level) {
        Actions actions = new Actions(node, security.getPrincipal());
        return respond(() -> switch (section) {
            case "processes" ->
                actions.onProcess(find(id), action, Parameters.flag("tree", tree), reason, message, level);
            case "applications" -> actions.onApplication(id, action);
            case "cron" -> actions.onJob(id, action);
            case "logs" -> actions.onLogs(id, level);
            default -> throw BadRequest.notFound("section");
        });
    }

    private static WebEndpointResponse<OperationResponseBody> respond(Supplier<OperationResponseBody> body) {
        try {
            return new WebEndpointResponse<>(body.get());
        } catch (BadRequest refusal) {
            return new WebEndpointResponse<>(new Refusal(String.valueOf(refusal.getMessage())), refusal.status);
        } catch (NoSuchActorException endedMeanwhile) {
            return new WebEndpointResponse<>(new Refusal("The process has ended."), 404);
        }
    }

    private ProcessInfo find(String id) {
        Stream<Function<String, Address>> readings =
                Stream.of(Address.Pid::parse, Address.Alias::parse, name -> new Address.Name(node.name(), name));
        return readings.flatMap(reading -> find(reading, id).stream())
                .findFirst()
                .orElseThrow(() -> BadRequest.notFound("process"));
    }

    private Optional<ProcessInfo> find(Function<String, Address> reading, String id) {
        try {
            return inside.process(reading.apply(id));
        } catch (IllegalArgumentException notThatKindOfAddress) {
            return Optional.empty();
        }
    }

    /** Why a request was refused. */
    public record Refusal(String error) implements OperationResponseBody {}
}
