package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Cancellable;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;

class HttpRouteTest extends WebTestBase {

    private static HttpResponse<String> post(String path, String type, byte[] body) {
        return send(request(path).header("Content-Type", type).POST(HttpRequest.BodyPublishers.ofByteArray(body)));
    }

    private static ActorRef answering(String name, Function<ActorContext, Object> answer) {
        return node.spawn(
                () -> new Actor() {
                    @Override
                    public Object onCall(ActorContext ctx, Object request) {
                        return answer.apply(ctx);
                    }
                },
                SpawnOptions.named(name));
    }

    @Test
    void theTargetSeesTheRequestsLocale() {
        assertThat(send(request("/secure/locale")
                                .header("Authorization", basic("ada"))
                                .header("Accept-Language", "de-CH"))
                        .body())
                .isEqualTo("de-CH");
    }

    @Test
    void theTargetSeesTheRequestAndAnyValueIsWrittenAsJson() {
        HttpResponse<String> response = send(request("/secure/echo?a=1&a=%C3%A9+x&b")
                .header("X-Tag", "blue")
                .header("Authorization", basic("ada"))
                .DELETE());

        assertThat(response.body())
                .isEqualTo("[\"DELETE\",\"/secure/echo\",{\"a\":[\"1\",\"é x\"],\"b\":[\"\"]},"
                        + "[\"blue\"],\"ada\",\"127.0.0.1\"]");
        assertThat(response.headers().firstValue("Content-Type")).contains("application/json");
        assertThat(send(request("/desk/nothing")).statusCode()).isEqualTo(204);
        assertThat(send(request("/bean")).body()).isEqualTo("\"nobody\"");
        assertThat(send(request("/no-route")).statusCode()).isEqualTo(404);
    }

    @Test
    void aBodyIsReadAsBytesAsTextInItsCharsetOrAsJson() {
        HttpResponse<String> text =
                post("/desk/text", "text/plain; charset=ISO-8859-1", "café".getBytes(StandardCharsets.ISO_8859_1));
        byte[] order = "{\"item\":\"thé\",\"count\":2}".getBytes(StandardCharsets.UTF_16);

        assertThat(List.of(text.statusCode(), text.body(), text.headers().allValues("X-Made")))
                .containsExactly(201, "café", List.of("yes"));
        assertThat(post("/desk/json", "application/json;charset=UTF-16", order).body())
                .isEqualTo("{\"item\":\"thé\",\"count\":2}");
        assertThat(post("/desk/bytes", "application/x-www-form-urlencoded", "a=1&b".getBytes(StandardCharsets.UTF_8))
                        .body())
                .isEqualTo("a=1&b");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLargeBodyAndItsEchoArriveUnchanged(boolean chunked) {
        byte[] bytes = new byte[1_234_567];
        new Random(1).nextBytes(bytes);
        HttpRequest.BodyPublisher whole = HttpRequest.BodyPublishers.ofByteArray(bytes);
        HttpRequest post = request("/secure/bytes")
                .header("Authorization", basic("ada"))
                .POST(chunked ? HttpRequest.BodyPublishers.fromPublisher(whole) : whole)
                .build();

        HttpResponse<byte[]> echo =
                CLIENT.sendAsync(post, HttpResponse.BodyHandlers.ofByteArray()).join();

        assertThat(echo.body()).isEqualTo(bytes);
        assertThat(echo.headers().allValues("Content-Length")).containsExactly("1234567");
    }

    @Test
    void aRequestForWhichThereIsNoMemoryGetsItsWhole503BeforeItHasSentItsBody() throws IOException {
        IoMemory memory = NodeSpi.of(node).ioMemory();
        IoAccount others = memory.open("others", () -> {});
        others.addUnhandled(memory.limit());
        try (Socket socket = raw("POST", "/quick/bytes", "Content-Length: 9000000")) {
            String head = head(socket);

            assertThat(head).startsWith("HTTP/1.1 503").containsIgnoringCase("Retry-After: 1");
            assertThat(head).containsIgnoringCase("X-Content-Type-Options: nosniff");
            int length = Integer.parseInt(head.replaceAll("(?si).*Content-Length: (\\d+).*", "$1"));
            assertThat(socket.getInputStream().readNBytes(length)).asString().contains("is busy");
            assertThat(send(request("/rooms/full").header("Accept", "text/event-stream"))
                            .statusCode())
                    .isEqualTo(503);
        } finally {
            others.removeUnhandled(memory.limit());
            others.close();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        application/json                | {"item":                     | 400
        application/json                | {"item": "a", "count": "x"}  | 400
        application/json                | null                         | 400
        application/json                | ''                           | 400
        application/json                | {"item": "é", "count": 1}    | 400
        application/json;charset=klingon | {}                          | 415
        """)
    void aBadBodyIsRefusedAndCrashesNothing(String type, String body, int status) {
        long restarts = node.stats().restarts();

        HttpResponse<String> response = post("/desk/json", type, body.getBytes(StandardCharsets.ISO_8859_1));

        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(response.body()).doesNotContain("WebActors", "jackson");
        assertThat(send(request("/bean")).statusCode()).isEqualTo(200);
        assertThat(node.stats().restarts()).isEqualTo(restarts);
    }

    @Test
    void aBodyOverTheLimitIsRefusedBeforeItHasAllCome() throws IOException {
        try (Socket declared = raw("POST", "/desk/bytes", "Content-Length: 1000000");
                Socket chunked = raw("POST", "/desk/bytes", "Transfer-Encoding: chunked")) {
            chunked.getOutputStream().write(("800\r\n" + "x".repeat(0x800) + "\r\n").getBytes(StandardCharsets.UTF_8));

            assertThat(head(declared)).startsWith("HTTP/1.1 413");
            assertThat(head(chunked)).startsWith("HTTP/1.1 413");
        }
        assertThat(post("/desk/bytes", "text/plain", new byte[1_024]).statusCode())
                .isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource({
        "/desk/crash, 500, The request failed",
        "/mono/crash, 500, The request failed",
        "/desk/reject, 422, only 3 left",
        "/mono/reject, 422, only 3 left",
        "/desk/declared, 422, rejected",
        "/mono/declared, 422, rejected",
        "/mono/declared-later, 422, rejected",
        "/quick/slow, 504, No answer",
        "/mono/slow, 504, No answer",
        "/missing, 503, not available",
        "/mono/missing, 503, not available"
    })
    void aFailureIsAProblemDetailThatLeaksNothing(String path, int status, String detail) {
        HttpResponse<String> response = send(request(path));

        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(response.headers().firstValue("Content-Type")).contains("application/problem+json");
        assertThat(response.body())
                .contains(detail, "\"status\":" + status)
                .doesNotContain("hush", "Exception", "desk", "teller", "localhost");
    }

    @ParameterizedTest
    @CsvSource({"own, 409", "denied, 403", "status, 410", "marked, 402"})
    void theApplicationsOwnHandlersAndSecurityComeFirst(String how, int status) {
        assertThat(Stream.of("/desk/", "/mono/")
                        .map(path -> send(request(path + how).header("Authorization", basic("ada")))
                                .statusCode()))
                .containsOnly(status);
    }

    @ParameterizedTest
    @CsvSource({"/desk/user, \"%s\"", "/mono/user, %s"})
    void eachCallersSecurityContextIsInItsOwnMessageOnly(String path, String form) {
        for (String user : List.of("ada", "nobody", "bob", "nobody")) {
            HttpRequest.Builder request =
                    user.equals("nobody") ? request(path) : request(path).header("Authorization", basic(user));

            assertThat(send(request).body()).isEqualTo(form.formatted(user));
        }
    }

    @Test
    void routesPassThroughSecurityAndCors() {
        HttpRequest.Builder preflight = request("/desk/user")
                .method("OPTIONS", HttpRequest.BodyPublishers.noBody())
                .header("Access-Control-Request-Method", "POST");

        assertThat(send(request("/secure/user")).statusCode()).isEqualTo(401);
        assertThat(send(preflight.copy().header("Origin", "https://friend.example"))
                        .headers()
                        .firstValue("Access-Control-Allow-Origin"))
                .contains("https://friend.example");
        assertThat(send(request("/desk/user").header("Origin", "https://stranger.example"))
                        .statusCode())
                .isEqualTo(403);
    }

    @Test
    void aWorkerAnswersTheMethodsThatItHasAndASaturatedPoolIs503() {
        assertThat(send(request("/orders/1")).body()).isEqualTo("[\"an order\"]");
        assertThat(send(request("/orders/1").DELETE()).statusCode()).isEqualTo(501);
        HttpRequest post =
                request("/orders").POST(HttpRequest.BodyPublishers.noBody()).build();
        eventually(() -> assertThat(NodeInspector.of(node).countByState()).containsEntry(ProcessState.RUNNING, 0L));
        var held = Stream.generate(() -> CLIENT.sendAsync(post, HttpResponse.BodyHandlers.discarding()))
                .limit(4)
                .toList();
        eventually(() -> assertThat(node.inspect(node.ref("orders"))).containsEntry("waiting", "2"));

        HttpResponse<String> refused = send(request("/orders/1"));

        assertThat(refused.statusCode()).isEqualTo(503);
        assertThat(refused.headers().firstValue("Retry-After")).contains("1");
        held.forEach(each -> noted(CountDownLatch.class, any -> true).countDown());
        assertThat(held).allMatch(response -> response.join().statusCode() == 202);
    }

    @Test
    void aStuckTargetWithAnUnboundedMailboxDoesNotPileUpRequests() {
        ActorRef stuck = answering("stuck", ctx -> "late");
        node.signal(stuck, ProcessSignal.PAUSE);

        List<Integer> statuses = Stream.generate(() -> send(request("/stuck")).statusCode())
                .limit(8)
                .toList();

        assertThat(statuses).containsExactly(504, 504, 504, 504, 504, 503, 503, 503);
        assertThat(NodeInspector.of(node).waitingFor(stuck)).isEqualTo(5);
        node.kill(stuck);
    }

    @Test
    void targetsTakeTurns() {
        Stream.of("first", "second").forEach(name -> answering(name, ctx -> HttpReply.ok(name)));

        assertThat(Stream.generate(() -> send(request("/turns")).body()).limit(4))
                .containsExactly("first", "second", "first", "second");
    }

    @Test
    void aProcessCanAddARouteThatLastsAsLongAsItDoes() {
        WebRoutes routes = context.getBean(WebRoutes.class);
        ActorRef owner =
                answering("adder", ctx -> routes.add(ctx, WebRoute.to(WebRoute.Type.HTTP, "/added/{what}", "desk")));
        owner.call("add", Cancellable.class);
        assertThat(send(request("/added/user")).statusCode()).isEqualTo(200);

        assertThatThrownBy(() -> owner.call("again", Object.class))
                .hasMessageContaining("another HTTP route has the path /added/{what}");

        assertThat(send(request("/added/user")).statusCode()).isEqualTo(404);
    }

    @Test
    void aHeaderWithALineBreakIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> HttpReply.of(302).withHeader("Location", "/a\r\nSet-Cookie: x"));
        assertThatIllegalArgumentException().isThrownBy(() -> HttpReply.of(200).withHeader("A: b", "c"));
    }

    @ParameterizedTest
    @CsvSource({"PUT, application/x-www-form-urlencoded", "POST, multipart/form-data; boundary=b"})
    void aFormReachesTheTargetAsItCame(String method, String type) {
        assertThat(send(request("/desk/bytes")
                                .header("Content-Type", type)
                                .method(method, HttpRequest.BodyPublishers.ofString("a=%7B&b")))
                        .body())
                .isEqualTo("a=%7B&b");
    }

    @Test
    void aUserThatAPlainActorLogsInStaysInThatMessage() {
        ActorRef next = answering("next", ctx -> WebActors.user());
        ActorRef login = answering("login", ctx -> {
            SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken("eve", ""));
            return ctx.forward(next);
        });

        assertThat(Stream.generate(() -> login.call("who?", String.class)).limit(20))
                .containsOnly("nobody");
    }

    @Test
    void aFormThatCsrfProtectionHasReadStillReachesTheTarget() {
        String form = "note=caf%C3%A9+%26+more&_csrf=token";
        HttpRequest.Builder request = request("/guarded/text")
                .header("Cookie", "XSRF-TOKEN=token")
                .header("Content-Type", "application/x-www-form-urlencoded");
        HttpRequest.BodyPublisher whole = HttpRequest.BodyPublishers.ofString(form);

        assertThat(send(request.POST(whole)).body()).isEqualTo(form);
        assertThat(send(request.POST(HttpRequest.BodyPublishers.fromPublisher(whole)))
                        .body())
                .as("in chunks")
                .isEqualTo(form);
        assertThat(send(request.POST(HttpRequest.BodyPublishers.ofString("note=x")))
                        .statusCode())
                .isIn(401, 403);
    }

    @Test
    void anUploadThatCsrfProtectionHasTakenApartIsRefusedRatherThanEmpty() {
        HttpRequest.Builder request = request("/guarded/text")
                .header("Cookie", "XSRF-TOKEN=token")
                .header("Content-Type", "multipart/form-data; boundary=b");
        HttpRequest.BodyPublisher whole = HttpRequest.BodyPublishers.ofString(
                "--b\r\nContent-Disposition: form-data; name=\"_csrf\"\r\n\r\ntoken\r\n--b--\r\n");

        assertThat(Stream.of(whole, HttpRequest.BodyPublishers.fromPublisher(whole))
                        .map(body -> send(request.POST(body)).statusCode()))
                .containsExactly(415, 415);
    }

    @Test
    void routesWhoseVariablesHaveDifferentPatternsAreNoDuplicates() {
        WebRoutes routes = context.getBean(WebRoutes.class);
        ActorRef owner = answering(
                "sorter",
                ctx -> Stream.of("Alpha", "Digit")
                        .map(kind -> routes.add(
                                ctx,
                                WebRoute.to(WebRoute.Type.HTTP, "/sorted/{kind:\\p{" + kind + "}+}/{what}", "desk")))
                        .toList()
                        .size());

        assertThat(owner.call("add", Integer.class)).isEqualTo(2);
        assertThat(Stream.of("a", "1", "-")
                        .map(kind -> send(request("/sorted/" + kind + "/user")).statusCode()))
                .containsExactly(200, 200, 404);
    }

    @Test
    void aFailureThatIsNoBugOfTheHandlerHasItsOwnStatus() {
        assertThat(Stream.of(
                                "/accounts/" + "k".repeat(1_025),
                                "/accounts/unknown",
                                "/accounts/gone",
                                "/accounts/secret",
                                "/mono/cut-off",
                                "/desk/cut-off",
                                "/desk/checked",
                                "/desk/unsuppressed")
                        .map(path -> send(request(path)).statusCode()))
                .containsExactly(400, 422, 402, 403, 503, 503, 422, 422);
        assertThat(send(request("/accounts/unknown")).body()).contains("no such account");
    }

    @Test
    void aFailedValidationNamesItsFields() {
        HttpResponse<String> response = send(request("/accounts/invalid"));

        assertThat(response.statusCode()).isEqualTo(422);
        assertThat(response.body())
                .contains("These fields are not valid: count, lines[1].sku.")
                .contains("{\"field\":\"count\",\"message\":\"must be greater than 0\"}");
    }

    @Test
    void anUploadReachesItsRouteBelowAServletPath() {
        assumeTrue(server.isMvc(), "only MVC has a servlet path");
        try (ConfigurableApplicationContext below = server.application()
                .properties(
                        "spring.mvc.servlet.path=/api",
                        "actor.web.routes[0].path=/desk/{what}",
                        "actor.web.routes[0].target=desk")
                .run()) {
            String body = "--b\r\nContent-Disposition: form-data; name=a\r\n\r\n1\r\n--b--\r\n";
            URI uri = URI.create(
                    "http://127.0.0.1:" + below.getEnvironment().getProperty("local.server.port") + "/api/desk/bytes");

            HttpResponse<String> response = send(HttpRequest.newBuilder(uri)
                    .header("Content-Type", "multipart/form-data; boundary=b")
                    .POST(HttpRequest.BodyPublishers.ofString(body)));

            assertThat(List.of(response.statusCode(), response.body())).containsExactly(200, body);
        }
    }

    @Test
    void routesShareAPathWhateverTheyCallItsVariables() {
        assertThat(send(request("/beating/user")).body()).isEqualTo("\"nobody\"");
        assertThat(new Client("/beating/shared").next()).isEqualTo("welcome to shared, nobody");
    }

    @Test
    void routesAreNotServedOnTheManagementPort() {
        try (ConfigurableApplicationContext apart = server.application()
                .properties("management.server.port=0", "management.server.address=127.0.0.1")
                .run()) {
            assertThat(Stream.of("local.server.port", "local.management.port")
                            .map(key -> URI.create(
                                    "http://127.0.0.1:" + apart.getEnvironment().getProperty(key) + "/bean"))
                            .map(uri -> send(HttpRequest.newBuilder(uri)).statusCode()))
                    .containsExactly(200, 404);
        }
    }
}
