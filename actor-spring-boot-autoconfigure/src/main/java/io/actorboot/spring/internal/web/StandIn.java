package io.actorboot.spring.internal.web;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.RemoteMessage;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Disconnected;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.io.TextReceived;
import io.actorboot.spi.LabeledMessage;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spring.web.WebSocketClose;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * Represents a WebSocket or SSE client of another node, as a meta-process of the target on this node. Messages for the
 * client are turned into frames here, so their types need not be registered for the network.
 *
 * <p>The simple name of this class is the {@code component} tag of its meters.
 */
final class StandIn implements MetaProcess {

    final ActorRef client;
    final ActorRef relay;
    final boolean isWebSocket;

    private final ActorNode node;
    private final JsonMapper json;
    private volatile boolean clientHasLeft;

    StandIn(ActorNode node, JsonMapper json, ActorRef client, ActorRef relay, boolean isWebSocket) {
        this.node = node;
        this.json = json;
        this.client = client;
        this.relay = relay;
        this.isWebSocket = isWebSocket;
    }

    /** The {@link TargetRelay} ends with the client's status, after it has passed on every message of the client. */
    @Override
    public void onStart(MetaContext ctx) {
        var unused = node.whenExited(relay).whenComplete((status, failure) -> {
            clientHasLeft = true;
            ctx.stop(status != null ? status : ExitStatus.failure("the client has left"));
        });
    }

    @Override
    public void onMessage(MetaContext ctx, Object message) {
        Delivery delivery =
                client.send(message instanceof WebSocketClose ? message : OutboundFrame.of(message, isWebSocket, json));
        if (!delivery.isAccepted()) {
            ctx.stop(ExitStatus.failure("what was written could not go to the client's node: " + delivery));
        }
    }

    /** Rejects a message if this node has no room for it. The {@link TargetRelay} then offers it again. */
    @Override
    public @Nullable CompletableFuture<Boolean> onCall(MetaContext ctx, Object request) {
        if (!(request instanceof ClientData(Object data))) {
            ctx.unhandled();
            return null;
        }
        Object message = data instanceof byte[] bytes
                ? new BytesReceived(ctx.self(), bytes)
                : new TextReceived(ctx.self(), data.toString());
        Runnable release = tryCount(NodeSpi.of(node).ioMemory(), message);
        if (release == null) {
            return CompletableFuture.failedFuture(HttpRejection.busy());
        }
        return MetaSpi.of(ctx).tellOwner(message).handle((done, failure) -> {
            release.run();
            return true;
        });
    }

    /** Counts a message from a client of another node. Returns what releases it, or null if there is no room. */
    static @Nullable Runnable tryCount(IoMemory memory, Object message) {
        long size = switch (message) {
            case BytesReceived received -> received.bytes().length;
            case TextReceived received -> 2L * received.text().length();
            default -> 0;
        };
        IoAccount account = memory.open(WebCall.REMOTE_ROUTES, () -> {});
        try {
            if (!account.tryReserve(size)) {
                return null;
            }
            account.completePartial(size);
        } finally {
            account.close();
        }
        return () -> account.removeUnhandled(size);
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) {
        if (MetaSpi.of(ctx).wasAccepted()) {
            var unused = MetaSpi.of(ctx).tellOwner(new Disconnected(ctx.self(), status));
            if (!clientHasLeft) {
                node.exit(client, ExitStatus.of(status.kind(), status.reason(), null));
            }
        }
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        return Map.of("client", client.toString());
    }

    /** A {@code String} or a {@code byte[]} that the client has sent. */
    @RemoteMessage("actorboot.web.Heard")
    record ClientData(Object data) implements LabeledMessage {
        @Override
        public String label() {
            return data instanceof byte[] ? "BytesReceived" : "TextReceived";
        }
    }
}
