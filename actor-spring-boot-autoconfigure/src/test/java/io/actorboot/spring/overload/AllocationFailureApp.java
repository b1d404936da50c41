package io.actorboot.spring.overload;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnEvent;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.Supervisor;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

/**
 * Runs each operation once for each site that it reaches, with that site failing, and prints how the node fares. A site
 * fails only in the first operation that reaches it, unless {@code -Deverywhere=true} is set.
 */
public class AllocationFailureApp implements Runnable {

    private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience", 20));
    private static final AtomicInteger EVENTS = new AtomicInteger();
    private static final Queue<CompletableFuture<?>> CALLS = new ConcurrentLinkedQueue<>();

    private final Map<String, Operation> operations = new LinkedHashMap<>();
    private final Set<String> tried = new HashSet<>();
    private ActorNode node;

    /** An operation that has met the failure may lose a message, so it does not wait long. */
    private Duration timeout = PATIENCE;

    public AllocationFailureApp() {
        operations.put("count", this::count);
        operations.put("restart", () -> restart(node.ref("plain")));
        operations.put("restart of a group", () -> restart(node.ref("first")));
        operations.put("restart of a key", () -> restart(node.ref("keyed").forKey("a")));
        operations.put("restart of a worker", () -> restart(node.ref("pooled")));
        operations.put("restart of a publisher", () -> restart(node.ref("publisher")));
        operations.put("kill", () -> kill(node.ref("plain")));
        operations.put("kill of a supervisor", () -> kill(node.ref("group")));
        operations.put("kill of a keyed actor", () -> kill(node.ref("keyed")));
        operations.put("publish", this::publish);
        operations.put("timer", () -> ask(node.ref("plain"), Command.ANSWER_FROM_TIMER));
        operations.put("child", () -> ask(node.ref("plain"), Command.SPAWN_CHILD));
        operations.put("time-out", this::timeOut);
    }

    @Override
    public void run() {
        startNode();
        for (String name : operations.keySet()) {
            if (name.matches(System.getProperty("only").replaceAll(" at .*", "") + ".*")) {
                failEachSiteOf(name);
            }
        }
        System.out.println("RESULT END");
        Runtime.getRuntime().halt(0);
    }

    /** An earlier node is left as it is, because a node that is stuck may not close. */
    private void startNode() {
        node = new SpringApplicationBuilder(Components.class)
                .web(WebApplicationType.NONE)
                .properties("logging.level.root=off", "spring.main.banner-mode=off")
                .run()
                .getBean(ActorNode.class);
        CALLS.clear();
        assertThat(outcome()).isEqualTo("RECOVERED");
    }

    private void failEachSiteOf(String name) {
        timeout = PATIENCE;
        FailingAllocations.takeReached();
        assertThat(attempt(operations.get(name))).isNull();
        for (String site : FailingAllocations.takeReached()) {
            boolean isNew = tried.add(site) || Boolean.getBoolean("everywhere");
            if (!isNew || !(name + " at " + site).startsWith(System.getProperty("only"))) {
                continue;
            }
            timeout = Duration.ofMillis(250);
            FailingAllocations.failOnceAt(site);
            attempt(operations.get(name));
            if (FailingAllocations.hasFailed()) {
                String outcome = outcome();
                System.out.println("RESULT " + outcome + " after " + name + " at " + site);

                if (!outcome.equals("RECOVERED")) {
                    startNode();
                }
            }
        }
    }

    private String outcome() {
        timeout = Duration.ofSeconds(1);
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (NodeSpi.of(node).runtimeFailure().isEmpty()) {
            String failure = operations.entrySet().stream()
                    .flatMap(each -> Stream.ofNullable(attempt(each.getValue())).map(why -> each.getKey() + ": " + why))
                    .findFirst()
                    .orElseGet(() -> attempt(this::checkNothingIsLeft));
            if (failure == null) {
                return "RECOVERED";
            } else if (System.nanoTime() - deadline > 0) {
                return "STUCK in " + failure;
            }
        }
        return "BROKEN";
    }

    /** Returns why the operation has failed, or null if it has not. */
    private String attempt(Operation operation) {
        try {
            operation.run();
            await(() -> assertThat(NodeInspector.of(node).countByState().getOrDefault(ProcessState.STARTING, 0L))
                    .as("starting processes")
                    .isZero());
            return null;
        } catch (Exception | Error e) {
            return e.toString().replaceAll("\\s+", " ");
        }
    }

    private void checkNothingIsLeft() throws Exception {
        await(() -> {
            CALLS.removeIf(CompletableFuture::isDone);
            assertThat(CALLS).as("calls without an outcome").isEmpty();
            List<String> busy = new ArrayList<>();
            NodeInspector.of(node).forEachProcess(process -> {
                if (process.state() != ProcessState.IDLE) {
                    busy.add(process.name() + " " + process.state());
                }
            });
            assertThat(busy).isEmpty();
        });
    }

    private void await(Operation check) throws Exception {
        long deadline = System.nanoTime() + timeout.toNanos();
        while (true) {
            try {
                check.run();
                return;
            } catch (AssertionError notYet) {
                if (System.nanoTime() - deadline > 0) {
                    throw notYet;
                }
                LockSupport.parkNanos(200_000);
            }
        }
    }

    private CompletableFuture<Object> call(ActorRef target, Command command) {
        CompletableFuture<Object> call = target.callAsync(command, Object.class);
        CALLS.add(call);
        return call;
    }

    private Object ask(ActorRef target, Command command) throws Exception {
        return call(target.withTimeout(timeout), command).get(timeout.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** The root backs off if a child fails again and again without handling a message. */
    private void count() {
        assertThat(node.ref("outer").withTimeout(timeout).as(Supervisor.class).children())
                .hasSize(2);
        assertThat(node.ref("pooled").withTimeout(timeout).as(Pool.class).size())
                .isOne();
    }

    private void restart(ActorRef target) throws Exception {
        ask(target, Command.WHO);
        target.send(Command.CRASH);
        target.send(Command.WHO);
        ask(target, Command.WHO);
        ask(node.ref("second"), Command.WHO);
    }

    private void kill(ActorRef target) throws Exception {
        for (ActorRef each :
                List.of(node.ref("plain"), node.ref("first"), node.ref("keyed").forKey("a"))) {
            ask(each, Command.WHO);
        }
        CompletableFuture<?> exit = node.whenExited(target);
        try {
            node.kill(target);
        } catch (OutOfMemoryError tryAgain) {
            node.kill(target);
        }
        exit.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        for (ActorRef each :
                List.of(node.ref("plain"), node.ref("second"), node.ref("keyed").forKey("a"))) {
            ask(each, Command.WHO);
        }
    }

    /** The subscribers subscribe again after a restart of the publisher, and may miss an event until then. */
    private void publish() throws Exception {
        await(() -> assertThat(NodeInspector.of(node).topics())
                .singleElement()
                .satisfies(topic -> assertThat(topic.subscribers()).isEqualTo(3)));
        EVENTS.set(0);
        ask(node.ref("publisher"), Command.PUBLISH);
        await(() -> assertThat(EVENTS.get()).as("events").isGreaterThanOrEqualTo(3));
    }

    private void timeOut() throws Exception {
        ask(node.ref("plain"), Command.WHO);
        try {
            call(node.ref("plain").withTimeout(Duration.ofMillis(2)), Command.NEVER_ANSWER)
                    .get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            assertThat(e).hasCauseInstanceOf(CallTimeoutException.class);
        }
    }

    private interface Operation {
        void run() throws Exception;
    }

    enum Command {
        WHO,
        CRASH,
        PUBLISH,
        ANSWER_FROM_TIMER,
        SPAWN_CHILD,
        NEVER_ANSWER
    }

    @EnableAutoConfiguration(excludeName = "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration")
    @Import({Plain.class, First.class, Second.class, Keyed.class, Pooled.class, Publisher.class})
    static class Components {
        /** The root would back off if these children were killed again and again. */
        @Bean
        SupervisorSpec outer() {
            return SupervisorSpec.oneForOne()
                    .withChild(ChildSpec.of("group"))
                    .withChild(ChildSpec.of("keyed"))
                    .withIntensity(1_000, Duration.ofMillis(100));
        }

        @Bean
        SupervisorSpec group() {
            return SupervisorSpec.restForOne()
                    .withChild(ChildSpec.of("first"))
                    .withChild(ChildSpec.of("second"))
                    .withIntensity(1_000, Duration.ofMillis(100));
        }
    }

    abstract static class Obedient {
        TopicPublisher topic;

        @OnMessage
        void obey(Command command) {
            if (command == Command.CRASH) {
                throw new IllegalStateException("planned crash");
            }
        }

        @OnMessage
        void complete(CompletableFuture<Boolean> answer) {
            answer.complete(true);
        }

        @OnCall
        Object answer(Command command, ActorContext ctx) {
            CompletableFuture<Boolean> later = new CompletableFuture<>();
            switch (command) {
                case PUBLISH -> topic.publish(1);
                case ANSWER_FROM_TIMER -> ctx.sendAfter(Duration.ofMillis(1), ctx.self(), later);
                case SPAWN_CHILD ->
                    ctx.spawn(Child::new, SpawnOptions.defaults().withLinkToParent(true))
                            .send(later);
                default -> {}
            }
            return command == Command.WHO || command == Command.PUBLISH ? true : later;
        }
    }

    abstract static class Subscriber extends Obedient {
        @OnEvent(topic = "news")
        void count(Integer event) {
            EVENTS.incrementAndGet();
        }
    }

    static class Child implements Actor {
        @Override
        public void onStart(ActorContext ctx) {}

        @Override
        public void onMessage(ActorContext ctx, Object answer) {
            ctx.parent().orElseThrow().send(answer);
            ctx.stop();
        }
    }

    @ActorComponent("plain")
    static class Plain extends Subscriber {}

    @ActorComponent("first")
    static class First extends Subscriber {}

    @ActorComponent("second")
    static class Second extends Subscriber {}

    @ActorComponent(name = "keyed", instances = Instances.PER_KEY)
    static class Keyed extends Obedient {}

    @ActorComponent(name = "pooled", poolSize = 1)
    static class Pooled extends Obedient {}

    @ActorComponent("publisher")
    static class Publisher extends Obedient {
        @OnStart
        void register(ActorContext ctx) {
            topic = ctx.registerTopic("news", TopicOptions.defaults());
        }
    }
}
