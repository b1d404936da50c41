package io.actorboot.supervision;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.BeforeEach;

/** Children that write their starts and stops in one journal. */
abstract class SupervisorTestBase extends TestNode {

    final List<String> journal = new CopyOnWriteArrayList<>();
    final BlockingQueue<Object> handled = new LinkedBlockingQueue<>();

    /** What each child does as it starts, besides writing in the journal. */
    final Map<String, Puppet.Action> onStart = new ConcurrentHashMap<>();

    ActorRef supervisor;

    @BeforeEach
    final void stopTheClock() {
        useManualTime();
    }

    final ChildSpec child(String name) {
        return ChildSpec.of(name, () -> new Puppet() {
            @Override
            public void onStart(ActorContext ctx) throws Exception {
                onStart.getOrDefault(name, nothing -> {}).run(ctx);
                journal.add("+" + name + (ctx.args().isEmpty() ? "" : ctx.args()));
            }

            @Override
            public void onMessage(ActorContext ctx, Object message) throws Exception {
                super.onMessage(ctx, message);
                received.drainTo(handled);
            }

            @Override
            public void onStop(ActorContext ctx, ExitStatus status) {
                journal.add("-" + name);
            }
        });
    }

    final SupervisorSpec with(SupervisorSpec spec, String... names) {
        SupervisorSpec result = spec;
        for (String name : names) {
            result = result.withChild(child(name));
        }
        return result;
    }

    final Supervisor supervise(ActorFactory spec) {
        supervisor = node.spawn(spec, SpawnOptions.named("supervisor"));
        return supervisor.as(Supervisor.class);
    }

    final ActorRef pidOf(String name) {
        return node.ref(name).call((Puppet.Question<ActorRef>) ActorContext::self);
    }

    /** Ends the child's process, and returns once its supervisor has the notice. */
    final void end(String name, Puppet.Action how) {
        ActorRef pid = pidOf(name);
        CompletableFuture<ExitStatus> exit = node.whenExited(pid);
        pid.send(how);
        within(exit);
    }

    final void crash(String name) {
        end(name, Puppet.crash("crash of " + name));
    }

    final List<String> states() {
        return supervisor.as(Supervisor.class).children().stream()
                .map(child -> child.name() + " " + child.state())
                .toList();
    }
}
