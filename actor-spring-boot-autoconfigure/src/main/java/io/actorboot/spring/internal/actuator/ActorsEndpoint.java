package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;
import org.springframework.util.StringUtils;

/** The {@code actors} endpoint. With the parameter {@code node}, each operation is about that other node. */
@WebEndpoint(id = "actors", defaultAccess = Access.READ_ONLY)
public final class ActorsEndpoint {

    private final ActorNode localNode;
    private final Reports reports;
    private final ActorsEndpointProperties properties;

    public ActorsEndpoint(ActorNode node, Reports reports, ActorsEndpointProperties properties) {
        this.localNode = node;
        this.reports = reports;
        this.properties = properties;
    }

    @ReadOperation
    public WebEndpointResponse<OperationResponseBody> node(@Nullable String node) {
        return answer(node, new EndpointRequest(List.of(), Map.of(), false, ""), false);
    }

    @ReadOperation
    public WebEndpointResponse<OperationResponseBody> section(
            SecurityContext security,
            @Selector String section,
            @Nullable String node,
            @Nullable String sort,
            @Nullable String limit,
            @Nullable String offset,
            @Nullable String name,
            @Nullable String exact,
            @Nullable String state,
            @Nullable String level,
            @Nullable String pid,
            @Nullable String key) {
        Map<String, String> parameters = EndpointRequest.parametersOf(
                "sort", sort, "limit", limit, "offset", offset, "name", name, "exact", exact, "state", state, "level",
                level, "pid", pid, "key", key);
        return answer(node, new EndpointRequest(List.of(section), parameters, mayShowValues(security), ""), false);
    }

    @ReadOperation
    public WebEndpointResponse<OperationResponseBody> process(
            SecurityContext security,
            @Selector String section,
            @Selector String id,
            @Nullable String node,
            @Nullable String key,
            @Nullable String name) {

        return answer(
                node,
                new EndpointRequest(
                        pathOf(section, id, name),
                        EndpointRequest.parametersOf("key", key),
                        mayShowValues(security),
                        ""),
                false);
    }

    @WriteOperation
    public WebEndpointResponse<OperationResponseBody> act(
            SecurityContext security,
            @Selector String section,
            @Selector String id,
            @Nullable String node,
            @Nullable String action,
            @Nullable String tree,
            @Nullable String reason,
            @Nullable String message,
            @Nullable String level,
            @Nullable String name) {
        Principal principal = security.getPrincipal();
        String operator = principal == null ? "An operator" : "The operator " + principal.getName();
        Map<String, String> parameters = EndpointRequest.parametersOf(
                "action", action, "tree", tree, "reason", reason, "message", message, "level", level);

        return answer(node, new EndpointRequest(pathOf(section, id, name), parameters, false, operator), true);
    }

    /** The parameter {@code name} replaces the last segment, because servers refuse some characters in a path. */
    private static List<String> pathOf(String section, String id, @Nullable String name) {
        return List.of(section, requireNonNullElse(name, id));
    }

    private boolean mayShowValues(SecurityContext security) {
        return properties.showValues().isShown(security, properties.roles());
    }

    private WebEndpointResponse<OperationResponseBody> answer(
            @Nullable String node, EndpointRequest query, boolean isAction) {
        if (StringUtils.hasLength(node) && !node.equals(localNode.name())) {
            return RemoteReports.ask(localNode, node, query, isAction);
        }
        return isAction ? reports.act(query) : reports.read(query);
    }
}
