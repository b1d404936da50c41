package io.actorboot.spring.internal.actuator;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.remote.Flag;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.transport.NetworkSpi;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.util.StringUtils;
import tools.jackson.databind.json.JsonMapper;

/**
 * Sends the endpoint's requests to a connected node, and answers the requests of other nodes. Requests and answers are
 * plain lists and maps, so that nodes of different versions understand each other.
 */
public final class RemoteReports {

    private static final String READ = "the Observer's views";
    private static final String ACT = "an operator's action";

    private RemoteReports() {}

    /** Answers other nodes, which needs no web server. Values are shown only if this node shows them to everybody. */
    public static void serve(ActorNode node, Reports reports, ActorsEndpointProperties properties) {
        JsonMapper json = JsonMapper.builder()
                .changeDefaultPropertyInclusion(included -> included.withValueInclusion(JsonInclude.Include.NON_NULL))
                .build();
        boolean shows = properties.showValues() == Show.ALWAYS;
        NetworkSpi.of(node)
                .serve(READ, Flag.INSPECTION, request -> toPlainValues(reports.read(queryOf(request, shows)), json));
        NetworkSpi.of(node)
                .serve(ACT, Flag.MANAGEMENT, request -> toPlainValues(reports.act(queryOf(request, shows)), json));
    }

    @SuppressWarnings("unchecked") // a peer that sends anything else gets the ClassCastException
    private static EndpointRequest queryOf(Object request, boolean shows) {
        List<?> parts = (List<?>) request;
        return new EndpointRequest(
                (List<String>) parts.get(0),
                (Map<String, String>) parts.get(1),
                shows && (boolean) parts.get(2),
                (String) parts.get(3));
    }

    private static Object toPlainValues(WebEndpointResponse<OperationResponseBody> response, JsonMapper json) {
        return List.of(response.getStatus(), json.convertValue(response.getBody(), Map.class));
    }

    /**
     * Asks only a node that is connected or belongs to the cluster, so that a request cannot make this node dial an
     * arbitrary host. The other node's overview also says which node has asked, and whether that node may act there.
     */
    @SuppressWarnings("unchecked")
    static WebEndpointResponse<OperationResponseBody> ask(
            ActorNode node, String other, EndpointRequest query, boolean isAction) {
        if (peerCalled(node, other).isEmpty() && !isInCluster(node, other)) {
            return Reports.errorResponse(409, node.name() + " is not connected to that node.");
        }
        Object request = List.of(
                query.path(), query.parameters(), query.mayShowValues(), query.operator() + " on " + node.name());
        try {
            List<?> answer = (List<?>) NetworkSpi.of(node).ask(other, isAction ? ACT : READ, request);
            Map<String, Object> body =
                    OperationResponseBody.of(new LinkedHashMap<>((Map<String, Object>) answer.get(1)));
            if (query.path().isEmpty()) {
                body.put("askedBy", node.name());
                body.put(
                        "acceptsActions",
                        peerCalled(node, other)
                                .filter(peer -> peer.theirFlags().has(Flag.MANAGEMENT))
                                .isPresent());
            }
            return new WebEndpointResponse<>((OperationResponseBody) body, (int) answer.get(0));
        } catch (ActorException e) {
            return Reports.errorResponse(409, StringUtils.capitalize(String.valueOf(e.getMessage())));
        }
    }

    private static Optional<PeerInfo> peerCalled(ActorNode node, String other) {
        return node.network().peers().stream()
                .filter(peer -> peer.name().equals(other))
                .findFirst();
    }

    private static boolean isInCluster(ActorNode node, String other) {
        return ClusterSpi.of(node).status().stream()
                .flatMap(ClusterReport::membersOf)
                .anyMatch(other::equals);
    }
}
