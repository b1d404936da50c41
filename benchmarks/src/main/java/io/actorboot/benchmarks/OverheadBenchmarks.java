package io.actorboot.benchmarks;

import io.actorboot.Actor;
import io.actorboot.ActorNode;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorEndpointAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorHealthAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorLogbackAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorMetricsAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorObserverAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorTracingAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorWebAutoConfiguration;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;

/** What the node adds to an application's start, and what it takes while it has nothing to do. */
public final class OverheadBenchmarks {
    private static final int STARTS = 15;
    private static final int IDLE_PROCESSES = 10_000;
    private static final Duration IDLE_TIME = Duration.ofSeconds(4);

    private OverheadBenchmarks() {}

    static void run() throws Exception {
        List<Double> with = new ArrayList<>();
        List<Double> without = new ArrayList<>();
        for (int i = 0; i < STARTS; i++) {
            with.add(startOnce("with"));
            without.add(startOnce("without"));
        }
        List<Double> idle = new ArrayList<>();
        try (ForkedProgram application =
                ForkedProgram.jvm("512m", ForkedProgram.LOGBACK, OverheadBenchmarks.class, "idle")) {
            application.runOnce(); // the compiler finishes its work
            for (int i = 0; i < 5; i++) {
                idle.add(application.runOnce());
            }
        }
        System.out.println("| measure | figure |\n|---|---|");
        System.out.println("| start with a node and one component, ms | " + Comparison.cell(with) + " |");
        System.out.println("| start without, ms | " + Comparison.cell(without) + " |");
        List<Double> added = IntStream.range(0, STARTS)
                .mapToObj(i -> with.get(i) - without.get(i))
                .sorted()
                .toList();
        System.out.printf(
                Locale.ROOT,
                "| added in each pair, ms | %.0f (%.0f to %.0f) |%n",
                Row.median(added),
                added.getFirst(),
                added.getLast());
        System.out.println("| the whole JVM with 10,000 idle processes, % of a core | " + Comparison.cell(idle) + " |");
    }

    private static double startOnce(String mode) throws IOException {
        try (ForkedProgram application =
                ForkedProgram.jvm("512m", ForkedProgram.LOGBACK, OverheadBenchmarks.class, mode)) {
            return application.runOnce();
        }
    }

    /** The worker. Takes {@code with}, {@code without} or {@code idle}. */
    public static void main(String[] args) throws Exception {
        boolean with = !args[0].equals("without");
        long began = System.nanoTime();
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(with ? With.class : Without.class)
                .web(WebApplicationType.REACTIVE)
                .properties(
                        "spring.main.banner-mode=off",
                        "logging.level.root=error",
                        "server.address=127.0.0.1",
                        "server.port=0")
                .run()) {
            double millis = (System.nanoTime() - began) / 1e6;
            if (Stream.of(context.getBeanDefinitionNames()).anyMatch(name -> name.contains("actorboot.spring"))
                    != with) {
                throw new IllegalStateException("the list of auto-configurations to leave out is out of date");
            }
            if (args[0].equals("idle")) {
                ActorNode node = context.getBean(ActorNode.class);
                IntStream.range(0, IDLE_PROCESSES).forEach(n -> node.spawn(() -> new Actor() {}));
                ForkedProgram.serve(OverheadBenchmarks::idleShare);
            } else {
                ForkedProgram.serve(() -> millis);
            }
        }
    }

    private static double idleShare() throws InterruptedException {
        Duration before = ProcessHandle.current().info().totalCpuDuration().orElseThrow();
        Thread.sleep(IDLE_TIME);
        Duration used =
                ProcessHandle.current().info().totalCpuDuration().orElseThrow().minus(before);
        return 100.0 * used.toNanos() / IDLE_TIME.toNanos();
    }

    @EnableAutoConfiguration
    @Import(Greeter.class)
    static class With {}

    @EnableAutoConfiguration(
            exclude = {
                ActorAutoConfiguration.class, ActorEndpointAutoConfiguration.class, ActorHealthAutoConfiguration.class,
                ActorLogbackAutoConfiguration.class, ActorMetricsAutoConfiguration.class,
                        ActorObserverAutoConfiguration.class,
                ActorTracingAutoConfiguration.class, ActorWebAutoConfiguration.class
            })
    static class Without {}

    @ActorComponent("greeter")
    static class Greeter {
        @OnCall
        String greet(String name) {
            return "Hello, " + name;
        }
    }
}
