package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.NoSuchActorException;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spi.Attach;
import io.actorboot.spring.web.WebRoute;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Owns the connection of one client whose target may be on another node. The relay gives the target a {@link StandIn}
 * for the connection. It passes the client's messages on one at a time, so that the client is read only as fast as the
 * target handles them.
 */
final class TargetRelay implements Actor {

    /** In effect there is no time-out. A slow target only delays the client, as a target on this node does. */
    private static final Duration DELIVERY_TIMEOUT = Duration.ofDays(1);

    private static final long LONGEST_PAUSE_MILLIS = 1_000;

    private final Route route;
    private final ActorRef target;
    private @Nullable ActorRef standIn;

    TargetRelay(Route route, ActorRef target) {
        this.route = route;
        this.target = target;
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) throws InterruptedException {
        switch (message) {
            case Connected connected -> attach(ctx, connected);
            case TextReceived received -> deliverToTarget(ctx, received.text());
            case BytesReceived received -> deliverToTarget(ctx, received.bytes());
            case Disconnected left -> ctx.stop(left.status());
            case Down nodeLost -> ctx.stop(nodeLost.status());
            default -> ctx.unhandled();
        }
    }

    private void attach(ActorContext ctx, Connected connected) {
        boolean isWebSocket = route.spec.type() == WebRoute.Type.WEBSOCKET;
        try {

            StandIn connection = new StandIn(ctx.node(), route.json, connected.connection(), ctx.self(), isWebSocket);
            standIn = target.call(new Attach(connection, connected.info())).withTimeout(DELIVERY_TIMEOUT);
            String node = standIn.address().node();
            if (!node.equals(ctx.node().name())) {
                ctx.monitor(ctx.node().network().node(node));
            }
        } catch (RuntimeException e) {
            FailureResponses.refuseHandshake(ctx, e);
        }
    }

    private void deliverToTarget(ActorContext ctx, Object data) throws InterruptedException {
        try {
            for (long pause = 20; !offer(data); pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
                Thread.sleep(pause);
            }
        } catch (NoSuchActorException closedByItsTarget) {
            ctx.log().debug("A client's message came after its connection was closed");
        } catch (ActorException e) {
            ctx.stop(ExitStatus.failure(e)); // continuing would silently skip a message
        }
    }

    /** Returns false if the target's node has no room for the message. */
    private boolean offer(Object data) {
        try {
            requireNonNull(standIn).call(new StandIn.ClientData(data), Object.class);
            return true;
        } catch (CallRejectedException noRoom) {
            return false;
        }
    }
}
