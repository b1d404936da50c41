package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.Watchable;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.TcpProxy;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.RemoteNode;
import io.actorboot.testing.Puppet;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The other node is a process of its own, which is killed, frozen or cut off. */
@Tag("long")
class SeparateJvmsIT extends NetTestBase {

    private final String name = newName();
    private final int port = Ports.free();
    private ActorNode near;
    private TcpProxy proxy;
    private Puppet watcher;
    private List<Watchable> watched;
    private ActorRef pid;
    private Process other;

    /** Arguments: its name and its port. It ends when its input does. */
    public static void main(String[] args) throws IOException {
        NetworkSpec spec = NetworkSpec.enabled(Nets.COOKIE)
                .withRegistrar(Nets.REGISTRAR)
                .withAcceptor(Acceptor.onPort(Integer.parseInt(args[1])));
        try (ActorNode node = ActorNode.builder(args[0]).network(spec).start()) {
            node.spawn(
                    () -> new Actor() {
                        @Override
                        public void onStart(ActorContext ctx) {
                            ctx.registerTopic("prices", TopicOptions.defaults());
                        }

                        @Override
                        public Object onCall(ActorContext ctx, Object request) {
                            return request.equals("who")
                                    ? ctx.self()
                                    : request.equals("wait") ? ctx.deferReply() : request;
                        }
                    },
                    SpawnOptions.named("echo"));
            System.out.println("ready");
            System.in.readAllBytes();
        }
    }

    private void launch() throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        other = new ProcessBuilder(
                        java,
                        "-cp",
                        System.getProperty("java.class.path"),
                        getClass().getName(),
                        name,
                        Integer.toString(port))
                .redirectErrorStream(true)
                .start();
        closing(other::destroyForcibly);
        assertThat(other.inputReader().lines().anyMatch("ready"::equals)).isTrue();
    }

    @BeforeEach
    void watchEverything() throws IOException {
        launch();
        proxy = closing(new TcpProxy(0, () -> port));
        near = another(Nets.spec()
                .withHeartbeat(Duration.ofSeconds(1), 3)
                .withRoute(NodeRoute.matching(name).withPort(proxy.port())));
        RemoteNode remote = near.network().connect(name);
        pid = remote.ref("echo").call("who", ActorRef.class);
        watched = List.of(pid, remote.ref("echo"), remote.topic("prices"), remote);
        watcher = puppetOn(near);
        watcher.run(ctx -> watched.forEach(ctx::monitor));
    }

    private void assertLostBy(ThrowingRunnable fault, String cause) throws Throwable {
        CompletableFuture<String> waiting = pid.withTimeout(Duration.ofHours(1)).callAsync("wait", String.class);
        pid.call("behind it", String.class);

        fault.run();

        assertThat(failureOf(waiting)).isInstanceOf(NoConnectionException.class).hasMessageContaining(cause);
    }

    private void assertOneNoticeForEachWatch() {
        assertThat(near.ref("echo", name).call("hi", String.class)).isEqualTo("hi");
        assertThat(watcher.seen())
                .map(Down.class::cast)
                .allMatch(down -> down.status().kind() == ExitStatus.Kind.NO_CONNECTION)
                .map(Down::target)
                .containsExactlyInAnyOrderElementsOf(watched);
    }

    private void signal(String which) throws Exception {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + which + " " + other.pid())
                        .start()
                        .waitFor())
                .isZero();
    }

    @Test
    void aKilledNodeIsMissedAndAfterItsRestartOldPidsFailAndNamesWork() throws Throwable {
        assertLostBy(() -> other.destroyForcibly().waitFor(), "link");
        launch();

        assertOneNoticeForEachWatch();
        assertThatThrownBy(() -> pid.call("hi", String.class)).isInstanceOf(NoSuchActorException.class);
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "it has no SIGSTOP")
    void aFrozenNodeIsMissedByItsHeartbeatsAndIsTakenBackWhenItThaws() throws Throwable {
        assertLostBy(() -> signal("STOP"), "missed 3 heartbeats");
        signal("CONT");

        assertOneNoticeForEachWatch();
        assertThat(pid.call("hi", String.class)).isEqualTo("hi");
    }

    @Test
    void aCutLinkIsMissedAndTheNextSendAfterItsHealingWorks() throws Throwable {
        assertLostBy(proxy::cut, "missed 3 heartbeats");
        proxy.heal();

        assertThat(within(pid.sendConfirmed("hi"))).isEqualTo(Delivery.ACCEPTED);
        assertOneNoticeForEachWatch();
    }
}
