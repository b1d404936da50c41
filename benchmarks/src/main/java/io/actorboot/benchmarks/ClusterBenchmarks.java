package io.actorboot.benchmarks;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.NoConnectionException;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.KeyedSpec;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Measures calls from a node in this JVM to a node in another JVM that owns all shards. */
public final class ClusterBenchmarks {

    private static final int CALLS = 20_000;
    private static final int FAILOVERS = 5;
    private static final List<String> KEYS =
            IntStream.range(0, 1_000).mapToObj(key -> "key-" + key).toList();

    private ClusterBenchmarks() {}

    /** Runs the node that owns the shards. The arguments are the coordinator's URL and the node's name. */
    public static void main(String[] args) throws Exception {
        ActorNode node = LocalEtcd.join(args[0], args[1], false);
        KEYS.forEach(name -> node.spawn(Echo::new, SpawnOptions.named(name)));
        keysOn(node);
        ForkedProgram.serve(() -> 0.0);
    }

    static ActorRef keysOn(ActorNode node) {
        return node.spawn(KeyedSpec.of(Echo::new), SpawnOptions.named("keys"));
    }

    private static ForkedProgram owner(String url, String name) throws IOException {
        ForkedProgram owner = ForkedProgram.jvm("1g", ForkedProgram.NO_LOGGING, ClusterBenchmarks.class, url, name);
        owner.runOnce();
        return owner;
    }

    static void run() throws Exception {
        System.out.println("| calls, k/s | to keys | to names | share |\n|---|---|---|---|");
        System.out.printf(
                "%nRequests to etcd meanwhile, apart from renewals: %.0f%n", compare(new Comparison(15, 15), CALLS));
        try (LocalEtcd etcd = new LocalEtcd()) {
            failovers(etcd.url, () -> etcd.counts().renewals());
        }
    }

    /** The second argument returns a count of lease renewals. */
    static void failovers(String url, Callable<Double> renewals) throws Exception {
        List<Double> seconds = new ArrayList<>();
        try (ActorNode survivor = LocalEtcd.join(url, "survivor", false)) {
            ActorRef keys = keysOn(survivor);
            for (int run = 0; run < FAILOVERS; run++) {
                seconds.add(failover(url, renewals, keys, "owner-" + run));
            }
        }
        System.out.println("Seconds from a kill until all keys are served: " + Comparison.cell(seconds));
    }

    /** Returns the number of requests that etcd has had during the calls. */
    static double compare(Comparison comparison, int calls) throws Exception {
        try (LocalEtcd etcd = new LocalEtcd();
                ForkedProgram owner = owner(etcd.url, "owner");
                ActorNode node = LocalEtcd.join(etcd.url, "caller", true)) {
            ActorRef keys = keysOn(node);
            KEYS.forEach(key -> keys.forKey(key).call("start", String.class));
            List<ActorRef> plain =
                    KEYS.stream().map(name -> node.ref(name, "owner")).toList();
            double before = etcd.counts().requests();
            for (Spread spread : List.of(new Spread(1, 1), new Spread(1_000, 1_000), new Spread(1_000, 1))) {
                comparison.print(
                        spread.keys() + " in turn, against " + spread.names(),
                        () -> rate(node, calls, n -> keys.forKey(KEYS.get(n % spread.keys()))),
                        () -> rate(node, calls, n -> plain.get(n % spread.names())));
            }
            return etcd.counts().requests() - before;
        }
    }

    private static double rate(ActorNode node, int calls, IntFunction<ActorRef> target) throws Exception {
        return 1_000 * Scenario.Unit.MILLIONS_A_SECOND.of(ActorBootRemote.call(node, calls, target));
    }

    /**
     * Kills the owner just after a lease renewal. If the owner made that renewal, its lease has the longest time left,
     * which is the worst case.
     */
    private static double failover(String url, Callable<Double> renewals, ActorRef keys, String name) throws Exception {
        try (ForkedProgram owner = owner(url, name)) {
            double idle = renewals.call();
            while (renewals.call() < idle + 2) {
                Thread.sleep(20);
            }
        }
        long killed = System.nanoTime();
        for (String key : KEYS) {
            try {
                keys.forKey(key).withTimeout(Duration.ofMinutes(1)).call("back", String.class);
            } catch (NoConnectionException sentBeforeTheKillShowed) {
                keys.forKey(key).withTimeout(Duration.ofMinutes(1)).call("back", String.class);
            }
        }
        return (System.nanoTime() - killed) / 1e9;
    }

    private record Spread(int keys, int names) {}

    static final class Echo implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return request;
        }
    }
}
