package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Mail that a worker gets past its pool, such as a timer's, and the pool's work. */
class WorkersOwnMailTest extends TestNode {

    private static final Puppet.Question<ActorRef> WHO = ActorContext::self;

    private final List<String> handled = new CopyOnWriteArrayList<>();

    private ActorRef pool(int size) {
        return node.spawn(PoolSpec.of(Puppet::new, size));
    }

    @Test
    void nothingWaitsBehindAWorkerThatIsBusyWithIt() {
        ActorRef pool = pool(2);
        ActorRef busy = pool.call(WHO);
        Gate gate = block(busy);

        assertThat(Stream.generate(() -> pool.call(WHO)).limit(10)).doesNotContain(busy);
        gate.open();
        eventually(() -> assertThat(pool.call(WHO)).isEqualTo(busy));
    }

    @Test
    void norBehindOneWhoseOwnMailCameDuringItsWork() {
        ActorRef pool = pool(2);
        Gate other = gate();
        Gate work = gate();
        Gate own = gate();
        pool.send((Puppet.Action) ctx -> other.pass());
        pool.send((Puppet.Action) ctx -> {
            ctx.self().send((Puppet.Action) later -> {
                handled.add("own");
                own.pass();
            });
            work.pass();
        });
        pool.send((Puppet.Action) ctx -> handled.add("next"));

        work.open();
        eventually(() -> assertThat(handled).containsExactly("own"));
        other.open();

        eventually(() -> assertThat(handled).containsExactly("own", "next"));
    }

    @Test
    void aWorkerThatKeepsSendingToItselfStillGetsWork() {
        ActorRef pool = pool(1);
        pool.send(new Puppet.Action() {
            @Override
            public void run(ActorContext ctx) {
                ctx.self().send(this);
            }
        });

        ActorRef worker = pool.call(WHO);
        assertThat(Stream.generate(() -> pool.call(WHO)).limit(100)).containsOnly(worker);
        node.kill(pool);
    }
}
