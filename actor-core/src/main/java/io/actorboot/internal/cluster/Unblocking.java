package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.spi.Shards;
import io.actorboot.spi.transport.ClusterMessage.Wanted;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * While shards of a keyed actor are being evicted, fetches the held calls that their processes may be waiting for. As a
 * rule that is only what moving keys have caused, so a steady caller cannot keep a shard from going. A shard that is
 * stuck all the same, as behind a third node, gets the calls of all processes.
 */
final class Unblocking {

    private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(5);

    private final Agent agent;
    private final Farewells farewells;
    private final String name;
    private final Shards shards;
    private final Supplier<Map<Integer, Long>> evicting;
    private boolean running;

    Unblocking(Agent agent, Farewells farewells, String name, Shards shards, Supplier<Map<Integer, Long>> evicting) {
        this.agent = agent;
        this.farewells = farewells;
        this.name = name;
        this.shards = shards;
        this.evicting = evicting;
    }

    void begin() {
        if (!running) {
            running = true;
            agent.after(4 * PAUSE, this::round); // most evictions are over by then
        }
    }

    private void round() {
        Map<Integer, Long> all = evicting.get();
        running = !all.isEmpty();
        if (!running) {
            return;
        }
        List<Integer> stuck = all.keySet().stream().filter(shards::isStuck).toList();
        Wanted wanted = stuck.isEmpty() ? Wanted.CALLS_OF_MOVING_KEYS : Wanted.CALLS_OF_PROCESSES;
        Map<Integer, Long> claims = new TreeMap<>();
        List<Runnable> closings = new ArrayList<>();
        for (int shard : stuck.isEmpty() ? all.keySet() : stuck) {
            shards.admit(shard, wanted).ifPresent(closing -> {
                claims.put(shard, requireNonNull(all.get(shard)));
                closings.add(closing);
            });
        }
        farewells.announce(name, claims, wanted, () -> {
            closings.forEach(Runnable::run);
            agent.after(PAUSE, this::round);
        });
    }
}
