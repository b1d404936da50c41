package io.actorboot.test.cluster;

import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.Reply;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A test cluster whose nodes have a keyed actor, and what those processes have done. */
final class ShardedCluster {

    static final Duration LEASE = Duration.ofSeconds(10);
    static final List<String> KEYS =
            IntStream.range(0, 24).mapToObj(i -> "k" + i).toList();

    final TestCluster cluster;
    final Map<String, String> living = new HashMap<>();
    final List<String> overlaps = new ArrayList<>();
    final Map<String, List<Integer>> handled = new HashMap<>();
    final Map<String, List<Long>> tokens = new HashMap<>();
    final List<Reply> deferred = new ArrayList<>();

    ShardedCluster(TestCluster cluster) {
        this.cluster = cluster;
    }

    SimulatedNode bare(String name) {
        SimulatedNode node = cluster.add(ActorNode.builder(name).cluster(ClusterSpec.defaults()));
        node.allowCrashes();
        return node;
    }

    SimulatedNode add(String name) {
        SimulatedNode node = bare(name);
        node.spawn(KeyedSpec.of(Cell::new), SpawnOptions.named("cells"));
        return node;
    }

    SimulatedNode addSingleton(String name) {
        SimulatedNode node = bare(name);
        node.spawn(ClusterSpi.singleton(KeyedSpec.of(Cell::new)), SpawnOptions.named("one"));
        return node;
    }

    void settle() {
        cluster.advanceTime(Duration.ofMillis(100));
    }

    static ActorRef cell(SimulatedNode from, String key) {
        return from.ref("cells").forKey(key);
    }

    static String where(ActorRef ref) {
        return ref.call("where", String.class);
    }

    static Map<String, String> homes(SimulatedNode from) {
        return KEYS.stream().collect(Collectors.toMap(key -> key, key -> where(cell(from, key))));
    }

    static List<String> keysOn(SimulatedNode home) {
        Map<String, String> homes = homes(home);
        return KEYS.stream().filter(key -> homes.get(key).equals(nameOf(home))).toList();
    }

    static String nameOf(SimulatedNode node) {
        return node.node().name();
    }

    final class Cell implements Actor {
        private String key;

        @Override
        public void onStart(ActorContext ctx) {
            key = catchThrowable(ctx::key) == null ? ctx.key() : "one";
            String other = living.put(key, ctx.node().name());
            if (other != null) {
                overlaps.add(key + " on " + other + " and " + ctx.node().name());
            }
            tokens.computeIfAbsent(key, any -> new ArrayList<>()).add(ctx.fencingToken());
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            if (message instanceof Integer number) {
                handled.computeIfAbsent(key, any -> new ArrayList<>()).add(number);
            } else if (message.equals("crash")) {
                throw new IllegalStateException("planned");
            }
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            if (request instanceof List<?> next) {
                return where(ctx.node().ref("cells").forKey((String) next.getFirst()));
            }
            if (request.equals("later")) {
                deferred.add(ctx.deferReply());
            }
            onMessage(ctx, request);
            return ctx.node().name();
        }

        @Override
        public Map<String, String> onInspect(ActorContext ctx) {
            return Map.of("node", ctx.node().name());
        }

        @Override
        public void onStop(ActorContext ctx, ExitStatus status) {
            living.remove(key);
        }
    }
}
