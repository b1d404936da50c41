package io.actorboot.net.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.Event;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.testing.TestNode;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Nodes in this JVM that use a coordinator. */
public abstract class ClusterNodes extends TestNode {

    private final List<ActorNode> members = new CopyOnWriteArrayList<>();

    protected abstract Coordinator coordinator();

    /** For a subclass to call before it ends the coordinator. */
    protected final void closeMembers() {
        members.forEach(ActorNode::closeNow);
    }

    protected final ActorNode join(String name) {
        return join(name, coordinator());
    }

    protected final ActorNode join(String name, Coordinator coordinator) {
        return join(name, ClusterSpec.defaults().withCoordinator(coordinator));
    }

    protected final ActorNode join(String name, ClusterSpec cluster) {
        return join(name, cluster, NetworkSpec.enabled("a cookie for tests").withAcceptor(Acceptor.onPort(0)));
    }

    protected final ActorNode join(String name, ClusterSpec cluster, NetworkSpec network) {
        ActorNode member = another(name, builder -> builder.network(network).cluster(cluster));
        members.add(member);
        return member;
    }

    /** The events of a node's cluster from now on. */
    protected static List<Object> eventsOf(ActorNode member) {
        List<Object> events = new CopyOnWriteArrayList<>();
        member.spawn(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                ctx.monitor(member.cluster().topic());
            }

            @Override
            public void onEvent(ActorContext ctx, Event event) {
                events.add(event.payload());
            }
        });
        return events;
    }

    protected static void awaitNodes(ActorNode viewer, String... names) {
        eventually(() -> assertThat(viewer.cluster().nodes())
                .isEqualTo(Stream.of(names).map(name -> name + "@localhost").toList()));
    }

    /** Answers each call with its node's name. */
    public static final class Where implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return ctx.node().name();
        }
    }
}
