package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.BeforeEach;

/** Keys that write their starts and stops in one journal. */
abstract class KeyedTestBase extends TestNode {

    static final Puppet.Question<ActorRef> WHO = ActorContext::self;
    static final Duration IDLE = Duration.ofMinutes(10);

    final BlockingQueue<Object> handled = new LinkedBlockingQueue<>();
    final List<String> journal = new CopyOnWriteArrayList<>();
    final Map<String, Puppet.Action> onStart = new ConcurrentHashMap<>();
    final Map<String, Puppet.Action> onStop = new ConcurrentHashMap<>();
    final KeyedSpec spec = KeyedSpec.of(() -> new Puppet() {
        @Override
        public void onStart(ActorContext ctx) throws Exception {
            journal.add("+" + ctx.key());
            onStart.getOrDefault(ctx.key(), nothing -> {}).run(ctx);
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) throws Exception {
            super.onMessage(ctx, message);
            received.drainTo(handled);
        }

        @Override
        public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
            onStop.getOrDefault(ctx.key(), nothing -> {}).run(ctx);
            journal.add("-" + ctx.key());
        }
    });

    ActorRef carts;

    @BeforeEach
    void stopTheClock() {
        useManualTime();
    }

    ActorRef keyed(KeyedSpec keyed) {
        node.spawn(keyed, SpawnOptions.named("carts"));
        carts = node.ref("carts");
        return carts;
    }

    /** Uses the key, and returns its pid once that has finished its turn. */
    ActorRef use(String key, Puppet.Action action) {
        ActorRef pid = carts.forKey(key).call((Puppet.Question<ActorRef>) ctx -> {
            action.run(ctx);
            return ctx.self();
        });
        awaitState(pid, ProcessState.IDLE);
        return pid;
    }

    ActorRef use(String key) {
        return use(key, ctx -> {});
    }

    void awaitKeys(int count) {
        eventually(() -> assertThat(node.inspect(carts)).containsEntry("keys", String.valueOf(count)));
    }
}
