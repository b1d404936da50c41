package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.OneWay;
import io.actorboot.SpawnOptions;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;

/** The scenarios between components, in an application with Logback, meters and Spring's transaction support. */
@EnableAutoConfiguration
@Import({SpringWorker.Source.class, SpringWorker.Sink.class, SpringWorker.Hop.class})
public class SpringWorker {

    private static final Object GO = new Object();

    /** Returns the command that starts a worker, whose messages go through a contract or to annotated handlers. */
    static List<String> command(Scenario scenario, int size, boolean byContract) {
        String[] args = {scenario.name(), String.valueOf(size), String.valueOf(byContract)};
        return ForkedProgram.javaCommand(scenario.heap(), ForkedProgram.LOGBACK, SpringWorker.class, args);
    }

    public static void main(String[] args) throws Exception {
        Scenario scenario = Scenario.valueOf(args[0]);
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(SpringWorker.class)
                .web(WebApplicationType.NONE)
                .properties("spring.main.banner-mode=off", "logging.level.root=error")
                .run()) {
            context.getBean(MeterRegistry.class).get("actor.handling").timers(); // throws unless the metrics are on
            ActorNode node = context.getBean(ActorNode.class);
            ForkedProgram.serve(() -> {
                Run run = new Run(node, Integer.parseInt(args[1]), Boolean.parseBoolean(args[2]));
                return scenario.unit.of(run.measure(scenario));
            });
        }
    }

    /** One run of a scenario, with processes of its own. */
    private static final class Run {
        final int size;
        final boolean byContract;
        final CompletableFuture<Long> done = new CompletableFuture<>();
        private final ActorNode node;
        private final List<ActorRef> processes = new ArrayList<>();

        Run(ActorNode node, int size, boolean byContract) {
            this.node = node;
            this.size = size;
            this.byContract = byContract;
        }

        Measurement measure(Scenario scenario) throws Exception {
            Measurement result = switch (scenario) {
                case FLOOD -> flood(1);
                case MANY_SENDERS -> flood(100);
                case PING_PONG -> ring(2);
                case RING -> ring(1_000);
                case CALL -> call();
                default -> throw new IllegalArgumentException(scenario.label + " does not run between components");
            };
            processes.forEach(ref -> node.exit(ref, ExitStatus.NORMAL));
            processes.forEach(ref -> node.whenExited(ref).join());
            return result;
        }

        private Measurement flood(int senders) throws Exception {
            Flood order = new Flood(spawn("sink"), size / senders, byContract);
            List<ActorRef> sources = spawn("source", senders);
            return Measurement.timed(size, () -> sources.forEach(source -> source.send(order)), done, size);
        }

        private Measurement ring(int length) throws Exception {
            List<ActorRef> ring = spawn("hop", length);
            for (int place = 0; place < length; place++) {
                ring.get(place).call(new Link(place, ring.get((place + 1) % length), done), Boolean.class);
            }
            return Measurement.timed(size, () -> ring.getFirst().send(size), done, size % length);
        }

        private Measurement call() throws Exception {
            Calls order = new Calls(spawn("sink"), size, byContract, done);
            ActorRef source = spawn("source");
            return Measurement.timed(size, () -> source.send(order), done, Measurement.sumBelow(size));
        }

        private List<ActorRef> spawn(String component, int count) {
            return IntStream.range(0, count).mapToObj(any -> spawn(component)).toList();
        }

        private ActorRef spawn(String component) {
            processes.add(node.spawn(component, SpawnOptions.defaults().withArgs(this)));
            return processes.getLast();
        }
    }

    record Flood(ActorRef sink, int messages, boolean byContract) {}

    record Calls(ActorRef sink, int count, boolean byContract, CompletableFuture<Long> done) {}

    record Link(int place, ActorRef next, CompletableFuture<Long> done) {}

    @ActorContract
    interface Sinking {
        @OneWay
        void take();

        int echo(int number);
    }

    @ActorComponent(name = "source", instances = Instances.ON_DEMAND)
    static class Source {
        @OnMessage
        void flood(Flood order) {
            ActorRef sink = order.sink();
            Sinking contract = sink.as(Sinking.class);
            for (int i = 0; i < order.messages(); i++) {
                if (order.byContract()) {
                    contract.take();
                } else {
                    sink.send(GO);
                }
            }
        }

        @OnMessage
        void call(Calls order) {
            ActorRef sink = order.sink();
            Sinking contract = sink.as(Sinking.class);
            long sum = 0;
            for (int i = 0; i < order.count(); i++) {
                sum += order.byContract() ? contract.echo(i) : sink.call(i, Integer.class);
            }
            order.done().complete(sum);
        }
    }

    @ActorComponent(name = "sink", instances = Instances.ON_DEMAND)
    static class Sink implements Sinking {
        private CompletableFuture<Long> done = new CompletableFuture<>();
        private long expected;
        private long received;

        @OnStart
        void start(ActorContext ctx) {
            Run run = (Run) ctx.args().getFirst();
            done = run.done;
            expected = run.size;
        }

        @OnMessage
        void onAny(Object message) {
            take();
        }

        @Override
        public void take() {
            if (++received == expected) {
                done.complete(received);
            }
        }

        @OnCall
        Integer onNumber(Integer number) {
            return number;
        }

        @Override
        public int echo(int number) {
            return number;
        }
    }

    @ActorComponent(name = "hop", instances = Instances.ON_DEMAND)
    static class Hop {
        private @Nullable Link link;
        private @Nullable ActorRef next;

        @OnCall
        boolean join(Link own) {
            link = own;
            next = own.next();
            return true;
        }

        @OnMessage
        void pass(Integer left) {
            if (left == 0) {
                Link own = requireNonNull(link);
                own.done().complete((long) own.place());
            } else {
                requireNonNull(next).send(left - 1);
            }
        }
    }
}
