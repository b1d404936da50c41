package io.actorboot.internal.sharding;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.keyed.KeyPlacement;
import io.actorboot.internal.keyed.KeyRouter;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.spi.Shards;
import io.actorboot.spi.transport.ClusterMessage.Wanted;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.TestNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShardTest extends TestNode {

    private static String keyIn(int shard, int index) {
        return IntStream.iterate(0, n -> n + 1)
                .mapToObj(n -> "k" + n)
                .filter(key -> KeyPlacement.shardOf(key) == shard)
                .skip(index)
                .findFirst()
                .orElseThrow();
    }

    /** The keyed actor ends its shards in order, so the sink of the first shard runs while the second is still open. */
    @Test
    void heldMessagesThatAreAdmittedWhileTheKeyedActorEndsAreGivenBack() {
        Gate gate = gate();
        Actor blocking = new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                gate.passIgnoringInterrupts();
            }
        };
        ActorRef cells = node.spawn(KeyedSpec.of(() -> blocking), SpawnOptions.named("cells"));
        KeyRouter router = (KeyRouter) Ref.of(cells).process().router();
        Shards.Control moving = router.shard().shard(1);
        moving.serve(1, () -> true, false);
        cells.forKey(keyIn(1, 0)).send("keeps the shard from moving");
        gate.awaitArrival();
        var unused = moving.handOff(true);
        cells.forKey(keyIn(0, 0)).send("in the first shard");
        ActorRef idleKey = cells.forKey(keyIn(1, 1));
        puppet().run(ctx -> {
            idleKey.send("held");
            var unanswered = idleKey.callAsync("wanted", String.class);
        });

        List<Object> givenBack = new ArrayList<>();
        router.end((lane, envelope) -> {
            if (givenBack.isEmpty()) {
                moving.admit(Wanted.CALLS_OF_PROCESSES).orElseThrow().run();
            }
            givenBack.add(SystemMessage.payloadOf(envelope.message()));
        });

        assertThat(givenBack).containsExactly("in the first shard", "held", "wanted");
        gate.open();
    }
}
