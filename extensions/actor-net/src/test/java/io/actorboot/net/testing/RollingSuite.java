package io.actorboot.net.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** On real threads: nodes come and go while keys call other keys, directly and through a pool. */
@Tag("long")
public abstract class RollingSuite extends ClusterNodes {

    private static final int KEYS = 300;

    private ActorNode host(String name) {
        ActorNode host = join(name);
        host.spawn(PoolSpec.of(() -> new Link(false), 64), SpawnOptions.named("pool"));
        host.spawn(KeyedSpec.of(() -> new Link(true)), SpawnOptions.named("keys"));
        return host;
    }

    @Test
    void noCallFails() {
        ActorNode front = host("front");
        Deque<ActorNode> hosts = new ArrayDeque<>(List.of(host("a"), host("b")));
        List<String> failures = new CopyOnWriteArrayList<>();
        AtomicLong answers = new AtomicLong();
        AtomicBoolean done = new AtomicBoolean();
        try (ExecutorService callers = Executors.newVirtualThreadPerTaskExecutor()) {
            IntStream.range(0, 60)
                    .mapToObj(Random::new)
                    .forEach(random -> callers.execute(() -> {
                        while (!done.get()) {
                            try {
                                front.ref("keys")
                                        .forKey("from" + random.nextInt(KEYS))
                                        .call(random.nextInt(KEYS), String.class);
                                answers.incrementAndGet();
                            } catch (ActorException e) {
                                failures.add(e.toString());
                            }
                        }
                    }));
            try {
                for (int roll = 0; roll < Integer.getInteger("orders", 6); roll++) {
                    hosts.add(host("n" + roll));
                    long before = answers.get();
                    eventually(() -> assertThat(answers).hasValueGreaterThan(before + 3_000));
                    hosts.remove().close();
                }
            } finally {
                done.set(true);
            }
        }

        assertThat(failures).isEmpty();
        assertThat(logged("kills")).isEmpty();
    }

    private record Link(boolean isKey) implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            if (!(request instanceof Integer next)) {
                return "done";
            }
            return isKey && next % 2 == 0
                    ? ctx.node().ref("pool").call(next, String.class)
                    : ctx.node().ref("keys").forKey("to" + next).call("last", String.class);
        }
    }
}
