package io.actorboot.spring.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.IoMemory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.context.ConfigurableApplicationContext;

/** One application for each server and test class, with real clients. */
@ParameterizedClass
@MethodSource("servers")
abstract class WebTestBase {

    static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private static final String ROUTES = """
            path=/desk/{what} target=desk max-size=1KB
            path=/secure/{what} target=desk
            path=/guarded/{what} target=desk
            path=/quick/{what} target=desk timeout=200ms
            path=/orders/** target=orders
            path=/missing target=nobody
            path=/turns targets=first,second
            path=/stuck target=stuck timeout=50ms max-pending=5
            path=/stuck-stream type=sse target=stuck-stream timeout=200ms
            path=/rooms/{room} type=websocket target=room key={room} max-size=100KB
            path=/rooms/{room} type=sse target=room key={room}
            path=/secure/rooms/{room} type=websocket target=room key={room}
            path=/chat/{room} type=websocket target=room key={room} subprotocols=v2.chat,v1.chat
        path=/open/{room} type=websocket target=room key={room} allowed-origins=https://*.friend.example
            path=/packed/{room} type=websocket target=room key={room} compression=true max-size=100KB
            path=/beating/{room} type=websocket target=room key={room} heartbeat=1s
            path=/beating/{room} type=sse target=room key={room} heartbeat=50ms
            path=/beating/{what} target=desk
            path=/prices/{region} type=sse topic=prices-{region}
            path=/updates/{id} type=sse group=order/{id}
            path=/updates/{id} type=websocket group=order/{id}
            path=/secure/lounge/{room} type=websocket group=lounge/{room} target=lounge key={room}
            path=/secure/crew type=websocket group=crew target=crew
            path=/narrow type=sse topic=history write-buffer-messages=2
            path=/prices/{region} type=websocket topic=prices-{region}
            """;

    static ConfigurableApplicationContext context;
    static ActorNode node;
    static BlockingQueue<Object> journal;
    static int port;

    @Parameter
    Server server;

    /** A build without the long tests leaves out the three less common servers. */
    static Stream<Server> servers() {
        String chosen = System.getProperty("excluded.groups", "").contains("long")
                ? "MVC_ON_TOMCAT|WEBFLUX_ON_NETTY"
                : System.getProperty("servers", ".*");
        return Stream.of(Server.values()).filter(server -> server.name().matches(chosen));
    }

    @BeforeParameterizedClassInvocation
    @SuppressWarnings("unchecked")
    static void start(Server server) {
        List<String> routes = ROUTES.lines().toList();
        String[] properties = IntStream.range(0, routes.size())
                .boxed()
                .flatMap(n -> Arrays.stream(routes.get(n).split(" ")).map(key -> "actor.web.routes[" + n + "]." + key))
                .toArray(String[]::new);
        context = server.application()
                .properties("actor.node.call-timeout=30s")
                .properties(properties)
                .run();
        node = context.getBean(ActorNode.class);
        journal = context.getBean("journal", BlockingQueue.class);
        port = context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        IoMemory memory = NodeSpi.of(node).ioMemory();
        context.close();
        eventually(() -> assertThat(List.of(memory.used(), memory.overhead())).containsOnly(0L));
    }

    static void eventually(ThrowingRunnable assertion) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofSeconds(20))
                .untilAsserted(assertion);
    }

    static HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
    }

    static HttpResponse<String> send(HttpRequest.Builder request) {
        return CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    static String basic(String user) {
        return "Basic " + Base64.getEncoder().encodeToString((user + ":secret").getBytes(StandardCharsets.UTF_8));
    }

    static <T> T take(BlockingQueue<T> queue) {
        try {
            return requireNonNull(queue.poll(20, TimeUnit.SECONDS), "nothing came");
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** Takes the first such entry out of the journal, once it is there. */
    static <T> T noted(Class<T> type, Predicate<T> wanted) {
        eventually(
                () -> assertThat(journal).anyMatch(entry -> type.isInstance(entry) && wanted.test(type.cast(entry))));
        T found = journal.stream()
                .filter(type::isInstance)
                .map(type::cast)
                .filter(wanted)
                .findFirst()
                .orElseThrow();
        journal.remove(found);
        return found;
    }

    static Connected connected(String room) {
        return noted(
                Connected.class,
                connected -> room.equals(connected.info().variables().get("room")));
    }

    static ExitStatus endOf(ActorRef connection) {
        return noted(Disconnected.class, end -> end.connection().equals(connection))
                .status();
    }

    /** A client that writes a request by hand, and reads only when it is told to. */
    static Socket raw(String method, String path, String... headers) throws IOException {
        Socket socket = new Socket();
        socket.setReceiveBufferSize(4_096);
        socket.setSoTimeout(20_000);
        socket.connect(new InetSocketAddress("127.0.0.1", port));
        String lines = Arrays.stream(headers).map(header -> header + "\r\n").collect(Collectors.joining());
        socket.getOutputStream()
                .write((method + " " + path + " HTTP/1.1\r\nHost: 127.0.0.1:" + port + "\r\n" + lines + "\r\n")
                        .getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    static Socket rawWebSocket(String path, String... more) throws IOException {
        Stream<String> handshake = Stream.of(
                "Upgrade: websocket",
                "Connection: Upgrade",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==");
        return raw("GET", path, Stream.concat(handshake, Arrays.stream(more)).toArray(String[]::new));
    }

    /** The status line and headers. */
    static String head(Socket socket) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = socket.getInputStream().read();
            assertThat(next).as(head.toString()).isNotNegative();
            head.append((char) next);
        }
        return head.toString();
    }

    /** A WebSocket client that keeps what comes, the close included. */
    static final class Client implements WebSocket.Listener {

        final BlockingQueue<Object> received = new LinkedBlockingQueue<>();
        final WebSocket socket;
        private final StringBuilder text = new StringBuilder();

        Client(String path, String... header) {
            WebSocket.Builder builder = CLIENT.newWebSocketBuilder();
            socket = (header.length == 0 ? builder : builder.header(header[0], header[1]))
                    .buildAsync(URI.create("ws://127.0.0.1:" + port + path), this)
                    .join();
        }

        Object next() {
            return take(received);
        }

        @Override
        public CompletionStage<?> onText(WebSocket own, CharSequence part, boolean last) {
            text.append(part);
            if (last) {
                received.add(text.toString());
                text.setLength(0);
            }
            own.request(1);
            return null;
        }

        @Override
        public CompletionStage<?> onBinary(WebSocket own, ByteBuffer part, boolean last) {
            received.add(ByteBuffer.allocate(part.remaining()).put(part).flip());
            own.request(1);
            return null;
        }

        @Override
        public CompletionStage<?> onClose(WebSocket own, int code, String reason) {
            received.add(("close " + code + " " + reason).strip());
            return null;
        }

        @Override
        public void onError(WebSocket own, Throwable error) {
            received.add(error);
        }
    }

    /** The lines of an SSE stream, and then its end. */
    static BlockingQueue<String> stream(HttpRequest.Builder request) {
        HttpResponse<Stream<String>> response = CLIENT.sendAsync(
                        request.header("Accept", "text/event-stream").build(), HttpResponse.BodyHandlers.ofLines())
                .join();
        assertThat(response.statusCode()).isEqualTo(200);
        assertThat(response.headers().firstValue("Content-Type").orElseThrow()).startsWith("text/event-stream");
        BlockingQueue<String> lines = new LinkedBlockingQueue<>();
        Thread.ofVirtual()
                .start(() -> lines.add(String.valueOf(
                        requireNonNullElse(catchThrowable(() -> response.body().forEach(lines::add)), "end"))));
        return lines;
    }

    /** The lines of the next event, without comments. */
    static List<String> event(BlockingQueue<String> lines) {
        return Stream.generate(() -> take(lines))
                .dropWhile(line -> line.isEmpty() || line.equals(":"))
                .takeWhile(line -> !line.isEmpty())
                .toList();
    }
}
