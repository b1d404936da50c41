package io.actorboot.spring.overload;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;

/** An application with default settings, which makes a burst of keys for each line of its input. */
@SpringBootConfiguration
@EnableAutoConfiguration(
        excludeName = {
            "org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration",
            "org.springframework.boot.security.autoconfigure.actuate.web.servlet.ManagementWebSecurityAutoConfiguration"
        })
@Import({
    BurstApplication.Loading.class,
    BurstApplication.Sleeping.class,
    BurstApplication.Failing.class,
    BurstApplication.Blocking.class,
    BurstApplication.Other.class,
    BurstApplication.Plain.class
})
class BurstApplication {
    private static final AtomicInteger STARTS = new AtomicInteger();
    private static final AtomicInteger SERVED = new AtomicInteger();

    public static void main(String[] arguments) throws Exception {
        ConfigurableApplicationContext context =
                SpringApplication.run(BurstApplication.class, "--server.port=0", "--server.address=127.0.0.1");
        context.getBean(JdbcTemplate.class).execute("create alias pause for 'java.lang.Thread.sleep(long)'");
        ActorNode node = context.getBean(ActorNode.class);
        System.out.println("port " + context.getEnvironment().getProperty("local.server.port"));
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            String[] words = line.split(" ");
            System.out.println("result " + run(context, node, words));
        }
        context.close();
    }

    private static Object run(ConfigurableApplicationContext context, ActorNode node, String[] words) {
        return switch (words[0]) {
            case "send" ->
                keys(node, words).filter(key -> key.send(1).isAccepted()).count();
            case "call" -> {
                List<CompletableFuture<Boolean>> calls = keys(node, words)
                        .map(key -> key.callAsync("hello", String.class).handle((reply, failure) -> failure == null))
                        .toList();
                yield calls.stream().filter(CompletableFuture::join).count();
            }
            case "other" ->
                node.ref("other")
                        .callAsync("hello", String.class)
                        .handle((reply, failure) -> failure == null ? 1 : 0)
                        .join();
            case "starts" -> STARTS.get();
            case "served" -> SERVED.get();
            case "close" -> {
                context.close();
                yield node.stats().processes();
            }
            default -> throw new IllegalArgumentException(words[0]);
        };
    }

    /** The words are a component, a prefix for the keys, and their number. */
    private static Stream<ActorRef> keys(ActorNode node, String[] words) {
        ActorRef component = node.ref(words[1]);
        return IntStream.range(0, Integer.parseInt(words[3])).mapToObj(n -> component.forKey(words[2] + n));
    }

    abstract static class Counting {
        @OnMessage
        void count(Integer message) {
            SERVED.incrementAndGet();
        }

        @OnCall
        String echo(String request) {
            return request;
        }
    }

    @ActorComponent(name = "loading", instances = Instances.PER_KEY)
    static class Loading extends Counting {
        private final JdbcTemplate database;

        Loading(JdbcTemplate database) {
            this.database = database;
        }

        @OnStart
        void load() {
            STARTS.incrementAndGet();
            database.execute("call pause(2)");
        }
    }

    @ActorComponent(name = "plain", instances = Instances.PER_KEY)
    static class Plain extends Counting {}

    @ActorComponent(name = "sleeping", instances = Instances.PER_KEY)
    static class Sleeping extends Counting {
        @OnStart
        void sleep() throws InterruptedException {
            Thread.sleep(500);
        }
    }

    @ActorComponent(name = "failing", instances = Instances.PER_KEY)
    static class Failing extends Counting {
        @OnStart
        void fail(ActorContext ctx) {
            throw new IllegalStateException("the database is down for " + ctx.key());
        }
    }

    @ActorComponent(name = "blocking", instances = Instances.PER_KEY)
    static class Blocking {
        @OnMessage
        void block(Integer message) throws InterruptedException {
            SERVED.incrementAndGet();
            new CountDownLatch(1).await();
        }
    }

    /** It needs the same pool of connections as the keys. */
    @ActorComponent(name = "other")
    record Other(JdbcTemplate database) {
        @OnCall
        String query(String request) {
            return database.queryForObject("select ?", String.class, request);
        }
    }
}
