package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.Address;
import io.actorboot.NoSuchActorException;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.Sanitizer;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;

/** Answers requests about this node. It reads processes from outside, so a stuck one cannot hang a request. */
public final class Reports {

    private final ActorNode node;
    private final NodeInspector inside;
    private final ActorLifecycle lifecycle;
    private final Sanitizer sanitizer;
    private final LogTail log;

    public Reports(ActorNode node, ActorLifecycle lifecycle, Sanitizer sanitizer) {
        this.node = node;
        this.inside = NodeInspector.of(node);
        this.lifecycle = lifecycle;
        this.sanitizer = sanitizer;
        this.log = LogTail.of(node);
    }

    WebEndpointResponse<OperationResponseBody> read(Query query) {
        List<String> path = query.path();
        return respond(() -> {
            if (path.isEmpty()) {
                return NodeReport.of(node, lifecycle.troubles());
            }
            return path.size() == 1 ? section(path.getFirst(), query) : process(path, query.mayShowValues());
        });
    }

    private OperationResponseBody section(String section, Query query) {
        String name = query.get("name");
        String limit = query.get("limit");
        return switch (section) {
            case "processes" ->
                ProcessQuery.parse(
                                query.get("sort"),
                                limit,
                                query.get("offset"),
                                name,
                                query.get("exact"),
                                query.get("state"))
                        .run(inside);
            case "tree" -> TreeReport.of(inside);
            case "components" -> ComponentListing.of(inside, lifecycle.waitingByComponent());
            case "applications" -> ApplicationListing.of(node);
            case "topics" -> TopicListing.of(inside, name);
            case "cron" -> CronListing.of(node);
            case "dead-letters" -> DeadLetterListing.of(inside);
            case "network" -> NetworkReport.of(node.network());
            case "logs" -> log.read(query.get("level"), query.get("pid"), name, limit);
            default -> throw BadRequest.notFound("section");
        };
    }

    private OperationResponseBody process(List<String> path, boolean shown) {
        if (!path.getFirst().equals("processes")) {
            throw BadRequest.notFound("section");
        }
        return ProcessReport.of(
                node,
                find(path.getLast()),
                (key, value) -> String.valueOf(sanitizer.sanitize(new SanitizableData(null, key, value), shown)));
    }

    WebEndpointResponse<OperationResponseBody> act(Query query) {
        Actions actions = new Actions(node, query.operator());
        String id = query.path().getLast();
        String action = query.get("action");
        return respond(() -> switch (query.path().getFirst()) {
            case "processes" ->
                actions.onProcess(
                        find(id),
                        action,
                        Parameters.flag("tree", query.get("tree")),
                        query.get("reason"),
                        query.get("message"),
                        query.get("level"));
            case "applications" -> actions.onApplication(id, action);
            case "cron" -> actions.onJob(id, action);
            case "logs" -> actions.onLogs(id, query.get("level"));
            default -> throw BadRequest.notFound("section");
        });
    }

    static WebEndpointResponse<OperationResponseBody> respond(Supplier<OperationResponseBody> body) {
        try {
            return new WebEndpointResponse<>(body.get());
        } catch (BadRequest refusal) {
            return refusal(refusal.status, String.valueOf(refusal.getMessage()));
        } catch (NoSuchActorException endedMeanwhile) {
            return refusal(404, "The process has ended.");
        }
    }

    static WebEndpointResponse<OperationResponseBody> refusal(int status, String why) {
        return new WebEndpointResponse<>(new Refusal(why), status);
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
