package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.ExternalProgram;
import io.actorboot.io.MetaProcess;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A connection that ends before its busy target has handled {@link Connected}. */
class BusyTargetTest extends SocketTestBase {

    enum Kind {
        ACCEPTED_TCP,
        TCP_CLIENT,
        WEB_SOCKET_CLIENT,
        SSE_CLIENT,
        PROGRAM
    }

    @ParameterizedTest
    @EnumSource
    void leavesNoWatchOnTheTarget(Kind kind) throws Exception {
        Puppet target = puppet();
        Gate gate = block(target.ref);
        open(kind, target.ref);
        eventually(() -> assertThat(info(target.ref).mailboxSize()).isOne());

        node.exit(owner.ref, ExitStatus.NORMAL);
        eventually(() -> assertThat(node.stats().processes()).isOne());
        gate.open();

        eventually(() -> assertThat(target.seen()).hasExactlyElementsOfTypes(Connected.class, Disconnected.class));
        eventually(() -> assertThat(node.stats().processes()).isOne());
        assertThat(node.stats().watches()).isZero();
    }

    private void open(Kind kind, ActorRef target) throws Exception {
        ServerSocket server = server();
        String address = "://" + HOST + ":" + server.getLocalPort();
        switch (kind) {
            // The target itself owns an accepted connection, so the client has to end it.
            case ACCEPTED_TCP ->
                dial(spawn(TcpListener.on(HOST, 0).withTargets(target))).close();
            case TCP_CLIENT -> spawn(TcpClient.to(HOST, server.getLocalPort()).withTarget(target));
            case WEB_SOCKET_CLIENT ->
                answer(server, WebSocketClient.to("ws" + address).withTarget(target));
            case SSE_CLIENT -> answer(server, SseClient.to("http" + address).withTarget(target));
            case PROGRAM -> spawn(ExternalProgram.of("cat").withTarget(target));
        }
    }

    /** Starts a web client, and agrees to its request. */
    private void answer(ServerSocket server, MetaProcess client) throws Exception {
        CompletableFuture<ActorRef> spawned = owner.askAsync(ctx -> ctx.spawnMeta(client));
        Socket peer = patient(server.accept());
        BufferedReader request = new BufferedReader(new InputStreamReader(peer.getInputStream(), UTF_8));
        String answer = "200 OK\r\nContent-Type: text/event-stream";
        for (String line = request.readLine(); !line.isEmpty(); line = request.readLine()) {
            String[] header = line.split(": ");
            if (header[0].equalsIgnoreCase("Sec-WebSocket-Key")) {
                byte[] accept = MessageDigest.getInstance("SHA-1")
                        .digest((header[1] + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11").getBytes(UTF_8));
                answer = "101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: "
                        + Base64.getEncoder().encodeToString(accept);
            }
        }
        write(peer, "HTTP/1.1 " + answer + "\r\n\r\n");
        within(spawned);
    }
}
