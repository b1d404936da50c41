package io.actorboot.spring.operations;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** One shop for each stack and test class, whose endpoint takes actions and shows values. */
@ParameterizedClass
@EnumSource(names = {"SERVLET", "REACTIVE"})
abstract class ShopTestBase {

    static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    static final String UNRESTRICTED = "management.endpoint.actors.access=unrestricted";

    static ConfigurableApplicationContext shop;
    static ActorNode node;

    @Parameter
    WebApplicationType stack;

    @BeforeParameterizedClassInvocation
    static void open(WebApplicationType stack) {
        shop = Shop.start(
                stack,
                List.of(),
                UNRESTRICTED,
                "management.endpoint.actors.show-values=always",
                "actor.web.routes[0].path=/sales",
                "actor.web.routes[0].type=sse",
                "actor.web.routes[0].topic=sales",
                "actor.web.routes[0].heartbeat=100ms");
        node = shop.getBean(ActorNode.class);
    }

    @AfterParameterizedClassInvocation
    static void close() {
        shop.close();
    }

    static HttpRequest.Builder request(ApplicationContext to, String path) {
        return HttpRequest.newBuilder(URI.create(Shop.address(to) + "/actuator" + path));
    }

    static HttpRequest.Builder action(ApplicationContext to, String path, String json) {
        return request(to, "/actors" + path)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')));
    }

    static HttpResponse<String> send(HttpRequest.Builder request) {
        return CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    static JsonNode json(HttpRequest.Builder request) {
        HttpResponse<String> response = send(request);
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return JsonMapper.shared().readTree(response.body());
    }

    static JsonNode get(String path) {
        return json(request(shop, "/actors" + path));
    }

    static ProcessInfo info(ActorRef ref) {
        return NodeInspector.of(node).process(ref.address()).orElseThrow(AssertionError::new);
    }
}
