package io.actorboot.benchmarks;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.OneWay;
import io.actorboot.SpawnOptions;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;

/** The flood and the calls between components, in an application with all that the starter brings. */
@EnableAutoConfiguration
@Import({SpringWorker.Source.class, SpringWorker.Sink.class})
public class SpringWorker {

    private static final Object GO = new Object();

    /** Takes the scenario, and {@code annotated} or {@code contract}. */
    public static void main(String[] args) throws Exception {
        Scenario scenario = Scenario.valueOf(args[0]);
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(SpringWorker.class)
                .web(WebApplicationType.NONE)
                .properties("spring.main.banner-mode=off", "logging.level.root=error")
                .run()) {
            context.getBean(MeterRegistry.class).get("actor.handling").timers(); // throws unless the metrics are on
            ActorRef source = context.getBean(ActorNode.class).ref("source");
            long expected = scenario == Scenario.FLOOD ? scenario.size : Measurement.sumBelow(scenario.size);
            ForkedProgram.serve(() -> {
                Job job = new Job(scenario, args[1].equals("contract"), new CompletableFuture<>());
                return scenario.unit.of(Measurement.timed(scenario.size, () -> source.send(job), job.done(), expected));
            });
        }
    }

    record Job(Scenario scenario, boolean byContract, CompletableFuture<Long> done) {}

    @ActorContract
    interface Sinking {
        @OneWay
        void take();

        int echo(int number);
    }

    @ActorComponent(name = "source")
    static class Source {
        @OnMessage
        void run(Job job, ActorContext ctx) {
            ActorRef sink = ctx.spawn("sink", SpawnOptions.defaults().withArgs(job));
            Sinking contract = sink.as(Sinking.class);
            long sum = 0;
            for (int i = 0; i < job.scenario().size; i++) {
                if (job.scenario() == Scenario.CALL) {
                    sum += job.byContract() ? contract.echo(i) : sink.call(i, Integer.class);
                } else if (job.byContract()) {
                    contract.take();
                } else {
                    sink.send(GO);
                }
            }
            if (job.scenario() == Scenario.CALL) {
                job.done().complete(sum);
            }
        }
    }

    @ActorComponent(name = "sink", instances = Instances.ON_DEMAND)
    static class Sink implements Sinking {
        private CompletableFuture<Long> done = new CompletableFuture<>();
        private long expected;
        private long received;

        @OnStart
        void start(ActorContext ctx) {
            Job job = (Job) ctx.args().getFirst();
            done = job.done();
            expected = job.scenario().size;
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
}
