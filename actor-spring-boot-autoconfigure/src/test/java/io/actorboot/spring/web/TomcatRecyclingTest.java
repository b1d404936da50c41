package io.actorboot.spring.web;

import static io.actorboot.spring.web.WebTestBase.take;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.io.Connected;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.util.Iterator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.coyote.ProtocolHandler;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.reactivestreams.Publisher;
import org.springframework.boot.tomcat.TomcatProtocolHandlerCustomizer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * When a write fails on one of the application's threads, Tomcat hands the end of the request to a thread of its own,
 * and only then marks the response as broken. By that time the response may belong to the next client. These tests
 * hold the writer between the two steps, and connect the next client meanwhile.
 */
class TomcatRecyclingTest {

    private static final String THREADS_OF_TOMCAT = "http-nio";

    private final AtomicBoolean holdsNextWriter = new AtomicBoolean();
    private final CompletableFuture<Boolean> nextClientMayConnect = new CompletableFuture<>();
    private final CompletableFuture<Boolean> nextClientConnected = new CompletableFuture<>();
    private final CompletableFuture<Boolean> writerWentOn = new CompletableFuture<>();
    private final CompletableFuture<Boolean> greetingIsDue = new CompletableFuture<>();
    private final CompletableFuture<Boolean> greetingMayGo = new CompletableFuture<>();
    private final Clients clients = new Clients(new LinkedBlockingQueue<>(), new LinkedBlockingQueue<>());
    private ConfigurableApplicationContext context;

    @AfterEach
    void stop() {
        context.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"MVC_ON_TOMCAT", "WEBFLUX_ON_TOMCAT"})
    void anEventForAVanishedClientLeavesTheNextClientAlone(Server server) throws Exception {
        start(server);
        ActorRef vanished;
        try (Socket socket = get("/events")) {
            vanished = take(clients.connections());
            vanished.send("hello");
            assertThat(events(socket).next()).isEqualTo("data: hello");
            socket.setSoLinger(true, 0);
        }

        assertThatTheNextClientIsServedAfter(() -> vanished.send("to nobody"));
    }

    /** On MVC, the request's own thread writes the reply. */
    @Test
    void aReplyToAVanishedClientLeavesTheNextClientAlone() throws Exception {
        start(Server.WEBFLUX_ON_TOMCAT);
        CompletableFuture<Object> reply;
        try (Socket socket = get("/reply")) {
            reply = take(clients.replies());
            socket.setSoLinger(true, 0);
        }

        assertThatTheNextClientIsServedAfter(() -> reply.complete("x".repeat(100_000)));
    }

    /** The greeting waits until the stream opens, and is written by the thread that opens it. */
    @Test
    void aGreetingForAVanishedClientLeavesTheNextClientAlone() throws Exception {
        start(Server.WEBFLUX_ON_TOMCAT);
        try (Socket socket = get("/events?greet")) {
            take(clients.connections());
            greetingIsDue.get(20, TimeUnit.SECONDS);
            socket.setSoLinger(true, 0);
        }

        assertThatTheNextClientIsServedAfter(() -> greetingMayGo.complete(true));
    }

    /** Holds the first event of a stream, which follows the comment that carries the headers. */
    private Mono<Void> holdGreeting(ServerWebExchange exchange, WebFilterChain chain) {
        ServerHttpResponse holding = new ServerHttpResponseDecorator(exchange.getResponse()) {
            @Override
            public Mono<Void> writeAndFlushWith(Publisher<? extends Publisher<? extends DataBuffer>> body) {
                return super.writeAndFlushWith(Flux.from(body).index((position, part) -> {
                    if (position == 1 && exchange.getRequest().getQueryParams().containsKey("greet")) {
                        greetingIsDue.complete(true);
                        greetingMayGo.join();
                    }
                    return part;
                }));
            }
        };
        return chain.filter(exchange.mutate().response(holding).build());
    }

    private void assertThatTheNextClientIsServedAfter(Runnable failingWrite) throws Exception {
        holdsNextWriter.set(true);
        failingWrite.run();
        nextClientMayConnect.get(20, TimeUnit.SECONDS);
        try (Socket socket = get("/events")) {
            ActorRef next = take(clients.connections());
            Iterator<String> events = events(socket);
            next.send("before");
            assertThat(events.next()).isEqualTo("data: before");
            nextClientConnected.complete(true);
            writerWentOn.get(20, TimeUnit.SECONDS);

            for (int n = 0; n < 20; n++) {
                next.send("after " + n);
                assertThat(events.next()).isEqualTo("data: after " + n);
            }
        }
    }

    /** Runs a task of Tomcat. If Tomcat waits for the writer, as it should, the task cannot end before the writer. */
    private void execute(Runnable task) {
        boolean isWriter = !Thread.currentThread().getName().startsWith(THREADS_OF_TOMCAT);
        Executor threads = code -> Thread.ofPlatform().name(THREADS_OF_TOMCAT).start(code);
        CompletableFuture<Void> done = CompletableFuture.runAsync(task, threads);
        if (isWriter && holdsNextWriter.getAndSet(false)) {
            done.completeOnTimeout(null, 200, TimeUnit.MILLISECONDS).join();
            nextClientMayConnect.complete(true);
            nextClientConnected
                    .completeOnTimeout(true, 500, TimeUnit.MILLISECONDS)
                    .join();
            writerWentOn.complete(true);
        }
    }

    private void start(Server server) {
        TomcatProtocolHandlerCustomizer<ProtocolHandler> threads = tomcat -> tomcat.setExecutor(this::execute);
        context = server.application()
                .sources(Target.class)
                .initializers(starting -> {
                    starting.getBeanFactory().registerSingleton("threads", threads);
                    starting.getBeanFactory().registerSingleton("greetings", (WebFilter) this::holdGreeting);
                    starting.getBeanFactory().registerSingleton("seenClients", clients);
                })
                .properties("server.shutdown=immediate", "actor.node.call-timeout=30s")
                .properties("actor.web.routes[0].path=/reply", "actor.web.routes[0].target=clients")
                .properties("actor.web.routes[1].path=/events", "actor.web.routes[1].target=clients")
                .properties("actor.web.routes[1].type=sse")
                .run();
    }

    private Socket get(String path) throws IOException {
        int port = context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
        Socket socket = new Socket("127.0.0.1", port);
        socket.setSoTimeout(20_000);
        socket.getOutputStream().write(("GET " + path + " HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n").getBytes(UTF_8));
        return socket;
    }

    private static Iterator<String> events(Socket socket) throws IOException {
        return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                .lines()
                .filter(line -> line.startsWith("data:"))
                .iterator();
    }

    @ActorComponent("clients")
    record Target(Clients clients) {

        @OnMessage
        void connected(Connected connected) {
            if (connected.info().query().containsKey("greet")) {
                connected.connection().send("hello");
            }
            clients.connections().add(connected.connection());
        }

        @OnCall
        CompletableFuture<Object> reply(HttpCall call) {
            CompletableFuture<Object> reply = new CompletableFuture<>();
            clients.replies().add(reply);
            return reply;
        }
    }

    record Clients(BlockingQueue<ActorRef> connections, BlockingQueue<CompletableFuture<Object>> replies) {}
}
