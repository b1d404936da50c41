package io.actorboot.etcd;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.KeyedSpec;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class SingletonCycleTest extends EtcdTestBase {

    @Test
    void aSingletonThatCallsItselfGetsADeadlockExceptionWhicheverNodeHasCalledIt() {
        ActorNode one = host("one");
        ActorNode two = host("two");

        for (ActorNode caller : new ActorNode[] {one, two}) {
            for (String path : new String[] {"singleton", "plain singleton"}) {
                assertThat(caller.ref("singleton")
                                .withTimeout(Duration.ofSeconds(30))
                                .call(path, String.class))
                        .startsWith("io.actorboot.DeadlockException")
                        .contains("'singleton'");
            }
        }
    }

    private ActorNode host(String name) {
        ActorNode host = join(name);
        host.spawn(Caller::new, SpawnOptions.named("plain"));
        host.spawn(ClusterSpi.singleton(KeyedSpec.of(Caller::new)), SpawnOptions.named("singleton"));
        return host;
    }

    /** Calls the first name of the path that it gets with the rest of the path, and answers with what that throws. */
    private static final class Caller implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object path) {
            String[] steps = (path + " ").split(" ", 2);
            try {
                return ctx.node().ref(steps[0]).call(steps[1].strip(), String.class);
            } catch (ActorException e) {
                return e.toString();
            }
        }
    }
}
