package io.actorboot.test.crossed;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** For each of the nodes a and b, a key that runs on that node and moves to the node c when c joins. */
final class MovingKeys {

    private static Map<String, String> byNode;

    private MovingKeys() {}

    static synchronized String on(String node) {
        byNode = requireNonNullElseGet(byNode, MovingKeys::find);
        return byNode.get(node);
    }

    private static Map<String, String> find() {
        try (TestCluster cluster = TestCluster.start()) {
            List<String> keys = IntStream.range(0, 40).mapToObj(n -> "k" + n).toList();
            join(cluster, "a");
            List<String> before = homes(join(cluster, "b"), keys);
            List<String> after = homes(join(cluster, "c"), keys);
            Map<String, String> found = new HashMap<>();
            IntStream.range(0, keys.size())
                    .filter(n -> !after.get(n).equals(before.get(n)))
                    .forEach(n -> found.putIfAbsent(before.get(n), keys.get(n)));
            return found;
        }
    }

    private static ActorRef join(TestCluster cluster, String name) {
        Actor whereabouts = new Actor() {
            @Override
            public Object onCall(ActorContext ctx, Object request) {
                return ctx.node().name();
            }
        };
        SimulatedNode node = cluster.add(ActorNode.builder(name).cluster(ClusterSpec.defaults()));
        node.spawn(KeyedSpec.of(() -> whereabouts), SpawnOptions.named(Target.CHILD));
        cluster.advanceTime(Duration.ofSeconds(1));
        return node.ref(Target.CHILD);
    }

    private static List<String> homes(ActorRef keyed, List<String> keys) {
        return keys.stream()
                .map(key -> keyed.forKey(key).call("where", String.class))
                .toList();
    }
}
