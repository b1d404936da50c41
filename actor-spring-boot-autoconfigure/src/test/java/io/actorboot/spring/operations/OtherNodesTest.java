package io.actorboot.spring.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorNode;
import io.actorboot.spring.network.Networks;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;

/** The endpoint's reports on the network, and about a connected node. */
class OtherNodesTest {

    private static ConfigurableApplicationContext front;
    private static ConfigurableApplicationContext back;

    @BeforeAll
    static void start() {
        front = Shop.start(
                WebApplicationType.SERVLET,
                List.of(),
                Networks.node("front", ShopTestBase.UNRESTRICTED, "management.endpoint.actors.show-values=always"));
        back = Shop.start(
                WebApplicationType.NONE, List.of(), Networks.node("back", "actor.network.flags.inspection=true"));
        front.getBean(ActorNode.class).network().connect("back");
    }

    @AfterAll
    static void stop() {
        front.close();
        back.close();
    }

    private static HttpRequest.Builder request(String path) {
        return ShopTestBase.request(front, "/actors" + path);
    }

    @Test
    void theNetworkReportHasModeRegistrarAcceptorsAndPeersAndNoCookie() {
        JsonNode report = ShopTestBase.json(request("/network"));

        assertThat(report.get("mode").asString()).isEqualTo("ENABLED");
        assertThat(report.at("/registrar/nodes").toString()).isEqualTo("[\"back@localhost\",\"front@localhost\"]");
        assertThat(report.at("/acceptors/0/port").asInt()).isPositive();
        assertThat(report.at("/peers/0/theirFlags").toString()).contains("INSPECTION");
        assertThat(report.toString()).doesNotContain("cookie");
        assertThat(ShopTestBase.send(ShopTestBase.request(front, "/prometheus")).body())
                .contains(
                        "actor_remote_nodes 1.0",
                        "actor_remote_bytes_total{direction=\"in\",node=\"back@localhost\"}",
                        "actor_remote_uptime_seconds");
    }

    @Test
    void aConnectedNodeAnswersInTheSameFormAndHidesItsValuesUnlessItShowsThemItself() {
        JsonNode own = await().until(() -> ShopTestBase.json(request("/processes/till")), it -> it.has("inspection"));
        JsonNode other = await().until(
                        () -> ShopTestBase.json(request("/processes/till?node=back@localhost")),
                        it -> it.has("inspection"));

        assertThat(other.propertyNames()).containsExactlyInAnyOrderElementsOf(own.propertyNames());
        assertThat(own.toString()).contains("hush");
        assertThat(other.toString()).contains("back@localhost", "password").doesNotContain("hush");
        assertThat(ShopTestBase.json(request("?node=back@localhost"))
                        .get("time")
                        .asString())
                .endsWith("Z");
        assertThat(ShopTestBase.send(request("/processes/nobody?node=back@localhost"))
                        .statusCode())
                .isEqualTo(404);
    }

    @Test
    void anActionThereNeedsManagementAndANodeThatIsNotConnectedIsNotDialled() {
        HttpResponse<String> kill = ShopTestBase.send(
                ShopTestBase.action(front, "/processes/till", "{'action':'kill','node':'back@localhost'}"));
        HttpResponse<String> stranger = ShopTestBase.send(request("?node=other@localhost"));

        assertThat(List.of(kill.statusCode(), stranger.statusCode())).containsOnly(409);
        assertThat(kill.body()).contains("does not accept MANAGEMENT");
        assertThat(stranger.body()).contains("is not connected");
    }
}
