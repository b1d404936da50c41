package io.actorboot.durable.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.durable.testing.Database;
import io.actorboot.net.testing.SmallHeapJvm;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.security.Principal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * The manual's chat on three JVMs that need only PostgreSQL. Each room has a client on each node, which keeps talking.
 */
@Tag("long")
@Timeout(400)
class ChatIT {

    private static final List<String> ROOMS =
            IntStream.range(0, 12).mapToObj(n -> "r" + n).toList();

    private final String url = Database.POSTGRESQL.url(Database.POSTGRESQL.create());
    private final HttpClient http = HttpClient.newHttpClient();
    private final Map<String, SmallHeapJvm> nodes = new LinkedHashMap<>();
    private final List<Client> clients = new CopyOnWriteArrayList<>();
    private final ScheduledExecutorService talk = Executors.newSingleThreadScheduledExecutor();

    @AfterEach
    void stop() {
        talk.shutdownNow();
        http.shutdownNow();
        nodes.values().forEach(SmallHeapJvm::close);
    }

    @Test
    void aJoinARollAndAKillCloseOnlyTheClientsOfTheNodeThatEnded() throws Exception {
        start("a");
        start("b");
        var unused = talk.scheduleWithFixedDelay(() -> clients.forEach(Client::speak), 0, 100, TimeUnit.MILLISECONDS);
        awaitOnline("a", "b");

        start("c");
        awaitOnline("a", "b", "c");

        nodes.get("a").process().destroy();
        nodes.get("a").process().waitFor();
        awaitOnline("b", "c");
        start("d");
        awaitOnline("b", "c", "d");
        for (Client client : clientsOf("b", "c", "d")) {
            client.heard().stream()
                    .collect(Collectors.groupingBy(Line::name, Collectors.mapping(Line::number, Collectors.toList())))
                    .forEach((name, numbers) -> assertThat(numbers.getLast() - numbers.getFirst() + 1)
                            .as("before the kill, %s has missed nothing of %s", client, name)
                            .isEqualTo(numbers.size()));
        }

        nodes.get("b").close();
        awaitOnline("c", "d");

        assertThat(clientsOf("a", "b"))
                .allSatisfy(client -> assertThat(client.closed).isDone());
        assertOneOrder();
        nodes.values().forEach(node -> assertThat(node.output()).doesNotContain(" ERROR "));
    }

    private void start(String name) throws InterruptedException {
        SmallHeapJvm node =
                SmallHeapJvm.start(Node.class, "--actor.node.name=" + name, "--spring.datasource.url=" + url);
        nodes.put(name, node);
        String port = node.awaitLine("port ");
        ROOMS.forEach(room -> clients.add(new Client(name, room, port)));
    }

    private List<Client> clientsOf(String... names) {
        return clients.stream()
                .filter(client -> List.of(names).contains(client.name))
                .toList();
    }

    /** Waits until the clients of these nodes have been told that only they are online, and hear each other. */
    private void awaitOnline(String... names) {
        for (Client client : clientsOf(names)) {
            await().atMost(Duration.ofSeconds(90))
                    .pollDelay(Duration.ZERO)
                    .untilAsserted(
                            () -> assertThat(client.online).as("%s", client).containsExactly(names));
        }
        Map<Client, Integer> before = clientsOf(names).stream()
                .collect(Collectors.toMap(
                        client -> client, client -> client.heard().size()));
        before.forEach((client, count) -> await().atMost(Duration.ofSeconds(90))
                .pollDelay(Duration.ZERO)
                .untilAsserted(
                        () -> assertThat(client.heard().stream().skip(count).map(Line::name))
                                .as("%s", client)
                                .contains(names)));
        assertThat(clientsOf(names))
                .allSatisfy(client -> assertThat(client.closed).as("%s", client).isNotDone());
    }

    /** Any two clients of a room have the lines that both have heard in the same order, and each line once. */
    private void assertOneOrder() {
        for (Client one : clients) {
            List<Line> first = one.heard();
            assertThat(first).doesNotHaveDuplicates();
            for (Client other : clients.stream()
                    .filter(client -> client.room.equals(one.room))
                    .toList()) {
                List<Line> second = other.heard();
                assertThat(first.stream().filter(Set.copyOf(second)::contains).toList())
                        .as("%s and %s", one, other)
                        .isEqualTo(second.stream()
                                .filter(Set.copyOf(first)::contains)
                                .toList());
            }
        }
    }

    private record Line(String name, int number) {}

    private final class Client implements WebSocket.Listener {
        final String name;
        final String room;
        final CompletableFuture<Object> closed = new CompletableFuture<>();
        volatile List<String> online = List.of();
        private final Queue<Line> lines = new ConcurrentLinkedQueue<>();
        private final StringBuilder text = new StringBuilder();
        private final WebSocket socket;
        private int said;

        Client(String name, String room, String port) {
            this.name = name;
            this.room = room;
            this.socket = http.newWebSocketBuilder()
                    .header("User", name)
                    .buildAsync(URI.create("ws://127.0.0.1:" + port + "/ws/chat/" + room), this)
                    .join();
        }

        List<Line> heard() {
            return List.copyOf(lines);
        }

        void speak() {
            socket.sendText(String.valueOf(said++), true)
                    .exceptionally(gone -> socket)
                    .join();
        }

        @Override
        public CompletionStage<?> onText(WebSocket own, CharSequence part, boolean last) {
            text.append(part);
            if (last) {
                JsonNode message = JsonMapper.shared().readTree(text.toString());
                text.setLength(0);
                if (message.has("names")) {
                    online = message.get("names")
                            .valueStream()
                            .map(JsonNode::asString)
                            .toList();
                } else {
                    lines.add(new Line(
                            message.get("name").asString(), message.get("text").asInt()));
                }
            }
            own.request(1);
            return null;
        }

        @Override
        public CompletionStage<?> onClose(WebSocket own, int code, String reason) {
            closed.complete(code);
            return null;
        }

        @Override
        public void onError(WebSocket own, Throwable error) {
            closed.complete(error);
        }

        @Override
        public String toString() {
            return name + " in " + room;
        }
    }

    @EnableAutoConfiguration(
            excludeName = {
                "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration",
                "org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration",
                "org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration",
                "org.springframework.boot.liquibase.autoconfigure.LiquibaseAutoConfiguration"
            })
    @Import(Chat.class)
    public static class Node {

        public static void main(String[] args) {
            String route = "actor.web.routes[0].";
            ConfigurableApplicationContext context = new SpringApplicationBuilder(Node.class)
                    .properties(
                            "server.address=127.0.0.1",
                            "server.port=0",
                            "actor.jdbc.initialize-schema=always",
                            "actor.cluster.jdbc.enabled=true",
                            "actor.cluster.jdbc.lease-ttl=6s",
                            "actor.network.cookie=a cookie for tests",
                            "actor.network.acceptors[0].port=0",
                            "actor.node.call-timeout=30s",
                            route + "path=/ws/chat/{room}",
                            route + "type=websocket",
                            route + "group=room/{room}",
                            route + "target=chat",
                            route + "key={room}")
                    .run(args);
            System.out.println("port " + context.getEnvironment().getProperty("local.server.port"));
        }

        @Bean
        Filter signIn() {
            return (request, response, chain) -> chain.doFilter(
                    new HttpServletRequestWrapper((HttpServletRequest) request) {
                        @Override
                        public Principal getUserPrincipal() {
                            String user = getHeader("User");
                            return () -> user;
                        }
                    },
                    response);
        }
    }
}
