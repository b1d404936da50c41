package io.actorboot.spring.operations;

import static io.actorboot.spring.operations.ShopTestBase.UNRESTRICTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorNode;
import io.actorboot.net.testing.TcpProxy;
import io.actorboot.remote.Network;
import io.actorboot.remote.NodeRoute;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.internal.actuator.ActorsHealthIndicator;
import io.actorboot.spring.network.Networks;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.Status;
import org.springframework.context.ConfigurableApplicationContext;

/** What the page and the health indicator say of other nodes that are lost, refuse a cookie or allow little. */
class ObserverNetworkTest extends BrowserTestBase {

    private final List<ConfigurableApplicationContext> shops = new ArrayList<>();

    @AfterEach
    void close() {
        shops.reversed().forEach(ConfigurableApplicationContext::close);
    }

    private ConfigurableApplicationContext start(WebApplicationType stack, String name, String... properties) {
        shops.add(Shop.start(stack, List.of(), Networks.node(name, properties)));
        return shops.getLast();
    }

    private static Network networkOf(ConfigurableApplicationContext shop) {
        return shop.getBean(ActorNode.class).network();
    }

    private static Health healthOf(ConfigurableApplicationContext shop) {
        return shop.getBean(ActorsHealthIndicator.class).health();
    }

    @Test
    void aFrozenOrKilledNodeIsListedAsLostAndCanBeDialledAgain() throws Exception {
        String[] quick = {UNRESTRICTED, "actor.network.heartbeat=500ms", "actor.network.missed-heartbeats=6"};
        ConfigurableApplicationContext front = start(WebApplicationType.SERVLET, "front", quick);
        int port = networkOf(start(WebApplicationType.NONE, "back", quick))
                .acceptors()
                .getFirst()
                .port();
        try (TcpProxy proxy = new TcpProxy(0, () -> port)) {
            networkOf(front)
                    .addRoute(NodeRoute.matching("back@localhost")
                            .withHost("127.0.0.1")
                            .withPort(proxy.port()));
            networkOf(front).connect("back");

            proxy.cut();

            visit(front, "");
            see(".attention li").containsText(Pattern.compile("lost.*back@localhost.*at \\d\\d:.*heartbeat"));
            assertThat(ShopTestBase.send(ShopTestBase.request(front, "/prometheus"))
                            .body())
                    .contains("actor_remote_lost 1.0");
            page.click(".attention a");
            see("[aria-label='Lost nodes']").containsText("lost at");
            photograph("lost");
            proxy.heal();
            page.click("text=Dial again");
            see("[aria-label=Peers]").containsText("back@localhost");
            see("[aria-label='Lost nodes']").hasCount(0);
        }

        see("[aria-label='Lost nodes']").containsText("back@localhost");
        shops.getLast().close();
        page.click("text=Dial again");
        see("[aria-label='Lost nodes']").containsText("The last attempt to dial it has failed");
        page.click("text=Forget");
        see("[aria-label='Lost nodes']").hasCount(0);
        assertThat(ShopTestBase.send(ShopTestBase.action(front, "/network/back@localhost", "{'action': 'connect'}"))
                        .statusCode())
                .isEqualTo(404);
    }

    @Test
    void aNodeThatClosesIsNotLostAndTheActionsThatItDoesNotAllowAreDisabled() {
        ConfigurableApplicationContext front = start(WebApplicationType.SERVLET, "front", UNRESTRICTED);
        ConfigurableApplicationContext back =
                start(WebApplicationType.NONE, "back", "actor.network.flags.inspection=true");
        networkOf(front).connect("back");

        page.navigate(Shop.address(front) + "/actuator/observer?node=back@localhost#/process?name=till");

        see("main").containsText("back@localhost accepts no actions from this node");
        see("main button:enabled, main select:enabled").hasCount(0);
        back.close();
        visit(front, "network");
        see("[aria-label=Peers]").containsText("No node is connected");
        see("[aria-label='Lost nodes']").hasCount(0);
    }

    @Test
    void healthIsDownWhileACookieKeepsTheNodeFromEveryOtherNode() {
        ConfigurableApplicationContext right = start(WebApplicationType.NONE, "right");
        ConfigurableApplicationContext wrong = start(WebApplicationType.NONE, "wrong");
        networkOf(wrong).setCookie("another cookie than that");

        assertThatThrownBy(() -> networkOf(wrong).connect("right")).hasMessageContaining("the cookies differ");

        assertThat(healthOf(wrong).getStatus()).isEqualTo(Status.DOWN);
        assertThat(healthOf(wrong).getDetails().get("network"))
                .asString()
                .contains("cookie is refused by right@localhost");
        assertThat(healthOf(right).getStatus()).isEqualTo(Status.UP);
        networkOf(wrong).setCookie("a cookie for tests");
        Shop.eventually(() -> assertThat(healthOf(wrong).getStatus()).isEqualTo(Status.UP));
    }

    @Test
    void aClusterOfFixedVotersShowsThemAndItsSingleton() {
        for (String name : List.of("v1", "v2")) {
            shops.add(Shop.start(
                    WebApplicationType.SERVLET,
                    List.of(Owner.class),
                    Networks.node(
                            name,
                            "actor.cluster.voters=v1,v2,v3",
                            "actor.cluster.election-timeout=1s",
                            "actor.components.cart.sharded=false")));
        }

        visit(shops.getFirst(), "cluster");

        see("[aria-label=Nodes] .badge").hasText(new String[] {"this node", "connected", "not connected"});
        see("[aria-label='Singletons and leaders'] tbody tr")
                .containsText(Pattern.compile("owner singleton\\s*v[12]@localhost"));
        photograph("voters");
    }

    @ActorComponent(name = "owner", instances = Instances.ONE_PER_CLUSTER)
    static class Owner extends Shop.Staff {}
}
