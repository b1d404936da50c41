package io.actorboot.etcd;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.Event;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.testing.TestNode;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An etcd for each test, and nodes in this JVM that use it. */
abstract class EtcdTestBase extends TestNode {

    static final String ROOT = "/actorboot/cluster/default/";

    @TempDir
    Path folder;

    EtcdServer server;
    private final List<ActorNode> members = new CopyOnWriteArrayList<>();

    @BeforeEach
    void startEtcd() {
        server = EtcdServer.start(folder);
    }

    @AfterEach
    final void stopEtcd() {
        members.forEach(ActorNode::closeNow);
        if (server != null) {
            server.close();
        }
        eventually(() -> assertThat(Thread.getAllStackTraces().keySet())
                .map(Thread::getName)
                .noneMatch(name -> name.matches("(vert\\.?x|jetcd|actor-etcd).*")));
    }

    Etcd etcd() {
        return Etcd.at(server.url());
    }

    final ActorNode join(String name) {
        return join(name, etcd());
    }

    final ActorNode join(String name, Etcd etcd) {
        return join(name, ClusterSpec.defaults().withCoordinator(etcd));
    }

    final ActorNode join(String name, ClusterSpec cluster) {
        return join(name, cluster, NetworkSpec.enabled("a cookie for tests").withAcceptor(Acceptor.onPort(0)));
    }

    final ActorNode join(String name, ClusterSpec cluster, NetworkSpec network) {
        ActorNode member = another(name, builder -> builder.network(network).cluster(cluster));
        members.add(member);
        return member;
    }

    /** The events of a node's cluster from now on. */
    static List<Object> eventsOf(ActorNode member) {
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

    static void awaitNodes(ActorNode viewer, String... names) {
        eventually(() -> assertThat(viewer.cluster().nodes())
                .isEqualTo(Stream.of(names).map(name -> name + "@localhost").toList()));
    }

    /** Answers each call with its node's name. */
    static final class Where implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return ctx.node().name();
        }
    }
}
