package io.actorboot.spring.internal.socket;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.SpawnException;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.LocalAddress;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Owns one declared server, fails when the server fails, and answers calls for the server's local address. */
final class SocketOwner implements Actor {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Sockets");

    private final String key;
    private final MetaProcess server;
    private @Nullable InetSocketAddress bound;

    SocketOwner(String key, MetaProcess server) {
        this.key = key;
        this.server = server;
    }

    @Override
    public void onStart(ActorContext ctx) {
        ActorRef socket;
        try {
            socket = ctx.spawnMeta(server);
        } catch (SpawnException e) {
            throw new ActorSetupException(
                    key + " did not start: "
                            + requireNonNullElse(e.getCause(), e).getMessage() + ".",
                    "Correct that entry, or free its port.",
                    e);
        }
        ctx.link(socket);
        bound = socket.call(new LocalAddress());
        LOG.info("{} listens at {}:{}", key, bound.getHostString(), bound.getPort());
    }

    @Override
    public @Nullable Object onCall(ActorContext ctx, Object request) {
        if (!(request instanceof LocalAddress)) {
            ctx.unhandled();
        }
        return bound;
    }
}
