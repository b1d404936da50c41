package io.actorboot.durable.internal.operations;

import io.actorboot.ActorNode;
import io.actorboot.durable.DurableTestKit;
import io.actorboot.durable.internal.step.DurableRuntime;
import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.InMemoryDurableStore;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.StateRow;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.testing.Sequencer;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The {@link DurableTestKit} bean. */
public record SliceKit(ActorNode node, InMemoryDurableStore store, DurableRuntime runtime, ActorLifecycle components)
        implements DurableTestKit {

    @Override
    public void restartNode() {
        restartNode(Duration.ZERO);
    }

    @Override
    public void restartNode(Duration downtime) {
        Sequencer time = (Sequencer) NodeSpi.of(node).time();
        time.await(components::isRunning, 0); // the components start when the test first waits
        runtime.stop();
        components.stop();
        time.await(() -> false, downtime.toNanos());
        components.start();
        time.await(() -> false, 0); // a second node takes its shards
        runtime.start();
        time.await(() -> false, 0);
    }

    @Override
    public void failNextCommit() {
        store.failNextCommit(Outcome.Kind.UNAVAILABLE);
    }

    @Override
    public void loseAnswerOfNextCommit() {
        store.failNextCommit(Outcome.Kind.UNKNOWN);
    }

    @Override
    public Optional<String> storedState(String component, String key) {
        return Optional.ofNullable(
                        store.states(List.of(new ActorId(component, key))).getFirst())
                .map(StateRow::json);
    }

    @Override
    public void putState(String component, String key, int version, String json) {
        store.put(new ActorId(component, key), version, json);
    }
}
