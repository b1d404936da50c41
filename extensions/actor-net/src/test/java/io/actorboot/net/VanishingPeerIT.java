package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.io.Disconnected;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** In a network namespace of its own, whose loopback goes down under an open connection. */
@Tag("long")
class VanishingPeerIT {

    public static void main(String[] args) throws Exception {
        loopback("up");
        try (ActorNode node = ActorNode.builder("alone").start()) {
            Puppet owner = new Puppet();
            owner.ref = node.spawn(() -> owner);
            ActorRef listener = owner.ask(
                    ctx -> ctx.spawnMeta(TcpListener.on("127.0.0.1", 0).withKeepAlive(Duration.ofSeconds(1))));
            try (Socket peer =
                    new Socket("127.0.0.1", listener.call(new LocalAddress()).getPort())) {
                owner.next();
                loopback("down");
                System.out.println("The end: " + ((Disconnected) owner.next()).status() + ", while the peer is "
                        + (peer.isClosed() ? "closed" : "open"));
                TestNode.eventually(() -> assertThat(node.inspect(listener)).containsEntry("connections", "0"));
            }
        }
    }

    private static void loopback(String state) throws Exception {
        assertThat(new ProcessBuilder("ip", "link", "set", "lo", state)
                        .inheritIO()
                        .start()
                        .waitFor())
                .isZero();
    }

    @Test
    @Timeout(120)
    void theSystemsKeepAliveFindsAPeerThatHasVanished() throws Exception {
        boolean possible =
                new ProcessBuilder("sh", "-c", "unshare --net ip link").start().waitFor() == 0;
        Assumptions.assumeTrue(possible || "true".equals(System.getenv("CI")), "it needs root, unshare and ip");
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();

        Process child = new ProcessBuilder(
                        "unshare",
                        "--net",
                        java,
                        "-cp",
                        System.getProperty("java.class.path"),
                        getClass().getName())
                .redirectErrorStream(true)
                .start();

        assertThat(new String(child.getInputStream().readAllBytes(), UTF_8))
                .contains("The end: FAILED", "while the peer is open");
        assertThat(child.waitFor()).isZero();
    }
}
