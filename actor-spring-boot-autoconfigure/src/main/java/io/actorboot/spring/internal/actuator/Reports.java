package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.Address;
import io.actorboot.NoSuchActorException;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.Sanitizer;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;

/** Answers requests about this node. Processes are read from outside, so a stuck process cannot hang a request. */
public final class Reports {

    private final ActorNode node;
    private final NodeInspector inspector;
    private final ActorLifecycle lifecycle;
    private final Sanitizer sanitizer;
    private final LogTail log;
    private final List<EndpointSections> more;

    public Reports(ActorNode node, ActorLifecycle lifecycle, Sanitizer sanitizer, List<EndpointSections> more) {
        this.more = more;
        this.node = node;
        this.inspector = NodeInspector.of(node);
        this.lifecycle = lifecycle;
        this.sanitizer = sanitizer;
        this.log = LogTail.of(node);
    }

    WebEndpointResponse<OperationResponseBody> read(EndpointRequest query) {
        List<String> path = query.path();
        return respond(() -> {
            if (path.isEmpty()) {
                return NodeReport.of(node, lifecycle, optionalSections());
            }
            BiFunction<String, Object, String> shown = (key, value) ->
                    String.valueOf(sanitizer.sanitize(new SanitizableData(null, key, value), query.mayShowValues()));
            return otherModule(query)
                    .map(module -> module.read(query, shown::apply))
                    .orElseGet(() ->
                            path.size() == 1 ? section(path.getFirst(), query, shown::apply) : process(path, shown));
        });
    }

    private OperationResponseBody section(String section, EndpointRequest query, BinaryOperator<String> shown) {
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
                        .run(node, AbsentLine.allOf(lifecycle));
            case "tree" -> TreeReport.of(inspector);
            case "components" -> ComponentListing.of(inspector, lifecycle.waitingByComponent());
            case "applications" -> ApplicationListing.of(node);
            case "topics" -> TopicListing.of(inspector, name);
            case "cron" -> CronListing.of(node);
            case "dead-letters" -> DeadLetterListing.of(node.name(), inspector);
            case "network" -> NetworkReport.of(node);
            case "cluster" -> ClusterReport.of(node);
            case "groups" -> GroupListing.of(ClusterSpi.of(node).groups(), name, query.get("exact"), shown);
            case "history" -> HistoryReport.of(node, name, query.get("key"));
            case "logs" -> log.read(query.get("level"), query.get("pid"), name, query.get("key"), limit);
            default -> throw EndpointException.notFound("section");
        };
    }

    private OperationResponseBody process(List<String> path, BiFunction<String, Object, String> shown) {
        if (!path.getFirst().equals("processes")) {
            throw EndpointException.notFound("section");
        }
        return ProcessReport.of(node, find(path.getLast()), shown);
    }

    WebEndpointResponse<OperationResponseBody> act(EndpointRequest query) {
        OperatorActions actions = new OperatorActions(node, query.operator());
        String id = query.path().getLast();
        String action = query.get("action");
        return respond(() -> switch (query.path().getFirst()) {
            case "processes" ->
                actions.onProcess(
                        find(id),
                        action,
                        RequestParameters.flag("tree", query.get("tree")),
                        query.get("reason"),
                        query.get("message"),
                        query.get("level"));
            case "components" -> actions.onComponent(lifecycle.absentComponents(), id, action);
            case "network" -> actions.onLostNode(id, action);
            case "applications" -> actions.onApplication(id, action);
            case "cron" -> actions.onJob(id, action);
            case "logs" -> actions.onLogs(id, query.get("level"));
            default ->
                otherModule(query)
                        .orElseThrow(() -> EndpointException.notFound("section"))
                        .act(query);
        });
    }

    /** Lets a page tell a node of an earlier release, and a node without a module, from a node that fails to answer. */
    private List<String> optionalSections() {
        Stream<String> ofModules = more.stream().flatMap(module -> module.names().stream());
        return Stream.concat(Stream.of("cluster", "groups", "history"), ofModules)
                .toList();
    }

    private Optional<EndpointSections> otherModule(EndpointRequest query) {
        return more.stream()
                .filter(module -> module.names().contains(query.path().getFirst()))
                .findFirst();
    }

    static WebEndpointResponse<OperationResponseBody> respond(Supplier<OperationResponseBody> body) {
        try {
            return new WebEndpointResponse<>(body.get());
        } catch (EndpointException refused) {
            return errorResponse(refused.status, String.valueOf(refused.getMessage()));
        } catch (NoSuchActorException endedMeanwhile) {
            return errorResponse(404, "The process has ended.");
        }
    }

    static WebEndpointResponse<OperationResponseBody> errorResponse(int status, String why) {
        return new WebEndpointResponse<>(new ErrorBody(why), status);
    }

    private ProcessInfo find(String id) {
        Stream<Function<String, Address>> parsers =
                Stream.of(Address.Pid::parse, Address.Alias::parse, name -> new Address.Name(node.name(), name));
        return parsers.flatMap(parser -> find(parser, id).stream())
                .findFirst()
                .orElseThrow(() -> EndpointException.notFound("process"));
    }

    private Optional<ProcessInfo> find(Function<String, Address> parser, String id) {
        try {
            return inspector.process(parser.apply(id));
        } catch (IllegalArgumentException notThatKindOfAddress) {
            return Optional.empty();
        }
    }

    /** Why a request was refused. */
    public record ErrorBody(String error) implements OperationResponseBody {}
}
