package io.actorboot.test.schedules;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Down;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.NodeStats;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.test.SimulatedNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** One run of a scenario: its node, and the events that its workers record. Only one thread runs at a time. */
final class ScenarioFixture {
    private static final int ORDERS = Integer.getInteger("orders", 300);

    final SimulatedNode sim;
    final ActorNode node;

    /** Lines such as "start a", "a 7" and "stop a SHUTDOWN". */
    final List<String> events = new ArrayList<>();

    /** Names and keys whose next starts are to fail, once for each time that they are listed. */
    final List<String> failingStarts = new ArrayList<>();

    private final Set<String> living = new HashSet<>();
    private final List<String> doubled = new ArrayList<>();

    private ScenarioFixture(SimulatedNode sim) {
        this.sim = sim;
        this.node = sim.node();
    }

    /** After each run, the node must close in good order and leave nothing. */
    static void explore(Consumer<ScenarioFixture> scenario) {
        SimulatedNode.explore(ORDERS, sim -> {
            ScenarioFixture world = new ScenarioFixture(sim);
            sim.allowCrashes();
            scenario.accept(world);
            Instant closing = sim.clock().instant();
            world.node.close();

            assertThat(sim.clock().instant())
                    .as("closing waits for no time-out")
                    .isEqualTo(closing);
            assertThat(sim.effects())
                    .filteredOn(effect -> effect.kind().equals("crash"))
                    .allMatch(crash -> crash.value() instanceof Planned);
            assertThat(world.doubled)
                    .as("started while another process had the name or key")
                    .isEmpty();
            assertThat(world.living).as("started, and never stopped").isEmpty();
            NodeStats left = world.node.stats();
            assertThat(List.of(left.processes(), left.names(), left.topics(), left.watches(), left.timers()))
                    .containsOnly(0L);
        });
    }

    ActorRef ref(String name) {
        return node.ref(name);
    }

    ChildSpec child(String name) {
        return ChildSpec.of(name, worker(ctx -> name));
    }

    ActorFactory worker(Function<ActorContext, String> naming) {
        return () -> new Worker(naming);
    }

    /** Has a new process do something, at whatever moment the seed gives it. */
    ActorRef meanwhile(Consumer<ActorContext> code) {
        ActorRef other = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                code.accept(ctx);
            }
        });
        other.send("go");
        return other;
    }

    List<String> lines(String prefix) {
        return events.stream()
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.substring(prefix.length()))
                .toList();
    }

    static List<String> numbers(int from, int to) {
        return IntStream.range(from, to).mapToObj(String::valueOf).toList();
    }

    /** A message that is run by the worker that gets it. */
    interface Order extends Consumer<ActorContext> {
        Order CRASH = ctx -> {
            throw new Planned();
        };
        Order STOP = ActorContext::stop;
    }

    static final class Planned extends RuntimeException {
        Planned() {
            super("planned", null, false, false);
        }
    }

    private final class Worker implements Actor {
        private final Function<ActorContext, String> naming;
        private String name;

        Worker(Function<ActorContext, String> naming) {
            this.naming = naming;
        }

        @Override
        public void onStart(ActorContext ctx) {
            name = naming.apply(ctx);
            if (failingStarts.remove(name)) {
                throw new Planned();
            }
            if (!living.add(name)) {
                doubled.add(name);
            }
            events.add("start " + name);
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            if (message instanceof Order order) {
                order.accept(ctx);
            } else {
                events.add(name + " "
                        + (message instanceof Down down ? down.status().kind() : message));
            }
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            onMessage(ctx, request);
            return name;
        }

        @Override
        public void onEvent(ActorContext ctx, Event event) {
            onMessage(ctx, event.payload());
        }

        @Override
        public void onStop(ActorContext ctx, ExitStatus status) {
            living.remove(name);
            events.add("stop " + name + " " + status.kind());
        }
    }
}
