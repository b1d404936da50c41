package io.actorboot.etcd.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.MessagePriority;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.Cluster;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.cluster.Group;
import io.actorboot.etcd.Etcd;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.ClusterNodes;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.RemoteNode;
import io.actorboot.testing.Puppet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.SubmissionPublisher;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** What a node of this release does about the features that a node of the first release lacks. */
@Tag("long")
class MixedReleasesIT extends ClusterNodes {

    private static final String OLD = "old@localhost";

    private EtcdServer etcd;
    private Process released;

    @Override
    protected Coordinator coordinator() {
        return Etcd.at(etcd.url());
    }

    @AfterEach
    void stop() {
        closeMembers();
        if (released != null) {
            released.destroyForcibly().onExit().join();
            etcd.close();
        }
    }

    @Test
    void eachFailsWithItsCauseAndHarmsNothingElse(@TempDir Path folder) throws Exception {
        String classPath = FirstRelease.classPath(folder.resolve("release"));
        etcd = EtcdServer.start(folder);
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        released = new ProcessBuilder(
                        java, "-XX:TieredStopAtLevel=1", "-cp", classPath, OldNode.class.getName(), etcd.url())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("old.log").toFile())
                .start();
        ActorNode present = join("new");
        ActorRef old = present.ref("relay", OLD);
        eventually(() -> assertThat(catchThrowable(() -> old.call("groups?", String.class)))
                .isNull());
        assertThat(old.call("groups?", String.class)).isEqualTo("none");
        CompletableFuture<String> told = new CompletableFuture<>();
        present.spawn(() -> new Modern(told), SpawnOptions.named("modern"));

        Group room = present.cluster().group("room");
        Puppet member = new Puppet();
        within(room.join(present.spawn(() -> member)));
        room.publish("hello");
        assertThat(member.next()).isEqualTo("hello");
        eventually(() -> assertThat(logged(OLD + " does not support groups")).hasSize(1));

        assertThat(old.call("stream", String.class)).contains(OLD + " does not support streamed replies");
        assertThat(old.call("wait", String.class)).contains("CallTimeoutException");
        assertThat(within(told)).isEqualTo("given up");

        RemoteNode other = present.network().node(OLD);
        assertThatThrownBy(() -> other.spawn("relay", SpawnOptions.defaults().withSendPriority(MessagePriority.HIGH)))
                .hasMessageContaining("does not support a send priority");
        assertThat(other.spawn("relay", SpawnOptions.defaults()).call("plain", String.class))
                .isEqualTo("answered");
        assertThat(logged("has lost its connection")).isEmpty();
        assertThat(Files.readString(folder.resolve("old.log")))
                .contains("is connected to new")
                .doesNotContain("ERROR", "cannot read");
    }

    private record Modern(CompletableFuture<String> told) implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            if (request.equals("wait")) {
                ctx.deferReply().onCancel(() -> told.complete("given up"));
            }
            return request.equals("stream") ? new SubmissionPublisher<String>() : "answered";
        }
    }

    /** It uses only what the first release had. It passes each request on to the other node, and says what happened. */
    public static final class OldNode implements Actor {

        public static void main(String[] args) throws IOException {
            ch.qos.logback.classic.Logger root = (ch.qos.logback.classic.Logger) LoggerFactory.getLogger("ROOT");
            new ch.qos.logback.classic.BasicConfigurator().configure(root.getLoggerContext());
            NetworkSpec network = NetworkSpec.enabled("a cookie for tests")
                    .withAcceptor(Acceptor.onPort(0))
                    .withFlags(Flags.defaults().with(Flag.SPAWN, true));
            try (ActorNode node = ActorNode.builder(OLD)
                    .network(network)
                    .cluster(ClusterSpec.defaults().withCoordinator(Etcd.at(args[0])))
                    .start()) {
                node.registerFactory("relay", OldNode::new);
                node.network().allowSpawn("relay");
                node.spawn(OldNode::new, SpawnOptions.named("relay"));
                System.in.readAllBytes();
            }
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            if (request.equals("groups?")) {
                return Stream.of(Cluster.class.getMethods())
                                .anyMatch(method -> method.getName().equals("group"))
                        ? "some"
                        : "none";
            }
            try {
                return ctx.node()
                        .ref("modern", "new")
                        .withTimeout(Duration.ofSeconds(2))
                        .call(request, Object.class);
            } catch (ActorException e) {
                return e.toString();
            }
        }
    }
}
