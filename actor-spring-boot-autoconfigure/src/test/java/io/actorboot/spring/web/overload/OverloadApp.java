package io.actorboot.spring.web.overload;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.UnixOperatingSystemMXBean;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import io.actorboot.spring.web.HttpCall;
import io.actorboot.spring.web.HttpReply;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.Search;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.netty.channel.ChannelOption;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.reactor.netty.autoconfigure.NettyReactiveWebServerAutoConfiguration;
import org.springframework.boot.tomcat.TomcatConnectorCustomizer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

/** An application with default limits, for a JVM with a small heap. It answers each line of its input with a line. */
@EnableAutoConfiguration(exclude = NettyReactiveWebServerAutoConfiguration.class)
@Import({OverloadApp.Feed.class, OverloadApp.Store.class, OverloadApp.Blocked.class, OverloadApp.Room.class})
class OverloadApp {

    static final int REPLAYED = 4_500;
    static final int LARGE = 5_000_000;

    /** Its characters take one to four bytes, so pieces of any size would split some of them. */
    static final String LARGE_TEXT = "aé€😀".repeat(LARGE / 10);

    /** The kernel would otherwise take megabytes for each client, and starve the sockets of other tests. */
    private static final int SEND_BUFFER = 64 << 10;

    private static final String ROUTES = """
            path=/upload target=store
            path=/report/{kind} target=store
            path=/blocked/{key} target=blocked key={key} timeout=100ms
            path=/patient/{key} target=blocked key={key} timeout=60s
            path=/feed type=sse topic=feed
            path=/history type=sse topic=history
            path=/rooms/{room} type=websocket target=room key={room}
            path=/rooms/{room} type=sse target=room key={room}
            path=/packed/{room} type=websocket target=room key={room} compression=true
            """;

    private static final ScheduledThreadPoolExecutor CLOCK = new ScheduledThreadPoolExecutor(1);
    private static final AtomicInteger PUBLISHED = new AtomicInteger();
    private static final AtomicLong UNIQUE = new AtomicLong();
    private static volatile CompletableFuture<Boolean> gate = CompletableFuture.completedFuture(true);
    private static volatile TopicPublisher feed;
    private static ScheduledFuture<?> publishing;

    enum Stack {
        MVC,
        WEBFLUX,
        WEBFLUX_ON_TOMCAT
    }

    record Quote(int number, String text) {}

    /** Blocks while it is serialized. */
    public static class Lazy {
        public boolean getValue() {
            System.out.println("RENDERING");
            return gate.join();
        }
    }

    public static void main(String[] arguments) throws IOException {
        List<String> routes = ROUTES.lines().toList();
        ConfigurableApplicationContext context = new SpringApplicationBuilder(OverloadApp.class)
                .web(
                        Stack.valueOf(arguments[0]) == Stack.MVC
                                ? WebApplicationType.SERVLET
                                : WebApplicationType.REACTIVE)
                .properties("server.port=0", "server.address=127.0.0.1", "stack=" + arguments[0])
                .properties(
                        "actor.node.call-timeout=30s",
                        "server.tomcat.accept-count=1000",
                        "server.tomcat.max-keep-alive-requests=-1")
                .properties(IntStream.range(0, routes.size())
                        .boxed()
                        .flatMap(n -> Arrays.stream(routes.get(n).split(" "))
                                .map(key -> "actor.web.routes[" + n + "]." + key))
                        .toArray(String[]::new))
                .run();
        System.out.println("ANSWER " + context.getEnvironment().getProperty("local.server.port"));
        new BufferedReader(new InputStreamReader(System.in, UTF_8))
                .lines()
                .forEach(line -> System.out.println("ANSWER " + obey(line.split(" "), context)));
        Runtime.getRuntime().halt(0);
    }

    private static long obey(String[] command, ConfigurableApplicationContext context) {
        switch (command[0]) {
            case "publish" -> {
                PUBLISHED.set(0);
                Runnable next = () -> feed.publish(new Quote(PUBLISHED.getAndIncrement(), "x".repeat(20_000)));
                publishing = CLOCK.scheduleWithFixedDelay(
                        next, 0, 1_000 / Long.parseLong(command[1]), TimeUnit.MILLISECONDS);
            }
            case "stop" -> {
                if (publishing != null) {
                    publishing.cancel(false);
                }
                return CompletableFuture.supplyAsync(PUBLISHED::get, CLOCK).join();
            }
            case "block" -> gate = new CompletableFuture<>();
            case "unblock" -> gate.complete(true);
            case "direct" -> {
                return ((ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT)
                        .metric()
                        .usedDirectMemory();
            }
            case "files" -> {
                return ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
                        .getOpenFileDescriptorCount();
            }
            case "heap" -> {
                System.gc();
                return ManagementFactory.getMemoryPoolMXBeans().stream()
                        .filter(pool -> pool.getType() == MemoryType.HEAP)
                        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                        .sum();
            }
            default -> {
                Search search = context.getBean(MeterRegistry.class).find(command[0]);
                String[] tags = Arrays.copyOfRange(command, 1, command.length);
                Meter meter = search.tags(tags).meter();
                return (long) meter.measure().iterator().next().getValue();
            }
        }
        return 0;
    }

    private static byte[] unique(int size) {
        return ByteBuffer.allocate(size).putLong(UNIQUE.incrementAndGet()).array();
    }

    /** Without this bean, WebFlux runs on Tomcat. */
    @Bean
    @ConditionalOnProperty(name = "stack", havingValue = "WEBFLUX")
    NettyReactiveWebServerFactory netty() {
        NettyReactiveWebServerFactory netty = new NettyReactiveWebServerFactory();
        netty.addServerCustomizers(server -> server.childOption(ChannelOption.SO_SNDBUF, SEND_BUFFER));
        return netty;
    }

    @Bean
    TomcatConnectorCustomizer tomcat() {
        return connector -> connector.setProperty("socket.txBufSize", String.valueOf(SEND_BUFFER));
    }

    @ActorComponent("feed")
    static class Feed {

        @OnStart
        void register(ActorContext ctx) {
            feed = ctx.registerTopic("feed", TopicOptions.defaults());
            TopicPublisher history =
                    ctx.registerTopic("history", TopicOptions.defaults().withBuffer(REPLAYED));
            String text = "x".repeat(20_000);
            IntStream.range(0, REPLAYED).forEach(n -> history.publish(new Quote(n, text)));
        }

        @OnMessage
        void ignore(String message) {}
    }

    @ActorComponent("store")
    static class Store {

        @OnCall
        Object handle(HttpCall call) {
            return switch (call.variables().getOrDefault("kind", "")) {
                case "same" -> Collections.nCopies(LARGE / 1_000, "x".repeat(997));
                case "page" -> HttpReply.ok(new byte[8_000]);
                case "own" -> HttpReply.ok(unique(LARGE));
                case "fresh" -> List.of("x".repeat(LARGE - 3));
                case "lazy" -> List.of("x".repeat(100_000), new Lazy());
                default -> call.bodyText().length();
            };
        }
    }

    @ActorComponent(name = "blocked", instances = Instances.PER_KEY)
    static class Blocked {

        @OnCall
        int handle(HttpCall call) {
            byte[] body = call.bodyBytes();
            gate.join();
            return Arrays.hashCode(body);
        }
    }

    @ActorComponent(name = "room", instances = Instances.PER_KEY)
    static class Room {

        private final Set<ActorRef> clients = new HashSet<>();

        @OnMessage
        void enter(Connected client, ActorContext ctx) {
            clients.add(client.connection());
            if (ctx.key().startsWith("early")) {
                client.connection().send(unique(3_000_000));
                gate.join();
            }
        }

        @OnMessage
        void leave(Disconnected client) {
            clients.remove(client.connection());
        }

        @OnMessage
        void command(TextReceived command) {
            switch (command.text()) {
                case "same" -> clients.forEach(client -> client.send(LARGE_TEXT));
                case "own" -> clients.forEach(client -> client.send(unique(300_000)));
                case "flood" -> flood(command.connection());
                case "large" -> command.connection().send(unique(3_000_000));
                case "record" -> command.connection().send(new Quote(0, "x".repeat(3_000_000)));
                case "snapshot" -> {
                    IntStream.range(0, 16).forEach(n -> command.connection().send(new int[50_000]));
                    IntStream.range(0, 2_000).forEach(n -> command.connection().send("update"));
                }
                default -> command.connection().send(command.text());
            }
        }

        /** Each message is cheap to make and slow to encode. */
        private static void flood(ActorRef client) {
            boolean isOpen = true;
            for (int i = 0; i < 20_000 && isOpen; i++) {
                isOpen = client.send(new int[5_000]).isAccepted();
                LockSupport.parkNanos(i % 16 == 0 ? 1_000 : 0);
            }
        }

        @OnMessage
        void measure(BytesReceived message, ActorContext ctx) {
            if (ctx.key().startsWith("blocked")) {
                gate.join();
            }
            message.connection().send(String.valueOf(message.bytes().length));
        }
    }
}
