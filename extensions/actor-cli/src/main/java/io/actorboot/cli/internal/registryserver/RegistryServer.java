package io.actorboot.cli.internal.registryserver;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.cli.internal.input.CommandException;
import io.actorboot.io.Framing;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.spi.RegistryMessage;
import io.actorboot.net.spi.TcpSockets;
import io.actorboot.remote.Tls;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.SupervisorSpec;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/** A running central registry. After a crash it restarts with no state, and the nodes register again. */
record RegistryServer(ActorNode node, ActorRef root) implements AutoCloseable {

    static RegistryServer start(String host, int port, Supplier<SSLContext> tls, String token, @Nullable Path file) {
        Framing lines = Framing.lines().withMaxSize(RegistryMessage.MAX_FROM_NODE);
        Supplier<MetaProcess> listener =
                () -> TcpSockets.tlsListener(host, port, Tls.of(tls), lines, ConnectionHandler.MAX_UNAUTHENTICATED);
        ConfigWatcher watcher = new ConfigWatcher(file);
        ActorNode node = ActorNode.start("registry");
        try {
            return new RegistryServer(
                    node,
                    node.spawn(SupervisorSpec.allForOne()
                            .withChild(ChildSpec.of(
                                    ConnectionHandler.NAME,
                                    () -> new ConnectionHandler(listener.get(), token, watcher.latest())))
                            .withChild(ChildSpec.of("config", () -> watcher))));
        } catch (RuntimeException e) {
            node.close();
            throw new CommandException("the registry cannot listen at " + host + ":" + port + ": "
                    + NestedExceptionUtils.getMostSpecificCause(e).getMessage());
        }
    }

    CompletableFuture<ExitStatus> ended() {
        return node.whenExited(root);
    }

    @Override
    public void close() {
        node.close();
    }
}
