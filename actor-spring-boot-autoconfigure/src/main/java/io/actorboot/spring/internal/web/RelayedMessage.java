package io.actorboot.spring.internal.web;

import io.actorboot.ActorRef;
import io.actorboot.spi.ClientRequest;
import io.actorboot.spi.io.IoMemory;
import org.jspecify.annotations.Nullable;

/**
 * A message of a client in a group, on its way to the route's target. The client's own node counts its bytes. If the
 * target is on another node, that node counts them too, and refuses the message if it has no room.
 */
final class RelayedMessage implements ClientRequest {

    private final ActorRef relay;
    private final ActorRef connection;
    private final IoMemory memory;

    // Guarded by this. The message is null if it has been refused.
    private @Nullable Object message;
    private final String label;
    private @Nullable Runnable release;

    RelayedMessage(ActorRef relay, ActorRef connection, Object message, IoMemory memory) {
        this.relay = relay;
        this.connection = connection;
        this.message = message;
        this.label = message.getClass().getSimpleName();
        this.memory = memory;
    }

    @Override
    public ActorRef relay() {
        return relay;
    }

    @Override
    public ActorRef connection() {
        return connection;
    }

    @Override
    public synchronized Object message() {
        if (message == null) {
            throw HttpRejection.busy();
        }
        return message;
    }

    @Override
    public String label() {
        return label;
    }

    @Override
    public synchronized void arrived() {
        release = StandIn.tryCount(memory, message());
        message = release == null ? null : message;
    }

    @Override
    public synchronized void callEnded(boolean timedOut) {
        if (release != null) {
            release.run();
            release = null;
        }
    }

    @Override
    public void handlerStarted() {}

    @Override
    public void handlerEnded() {}
}
