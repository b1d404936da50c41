package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;

import io.actorboot.ExitStatus;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.io.InboundFlow;
import io.actorboot.spi.io.OutboundFlow;
import io.actorboot.spi.io.StreamOptions;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A reader whose connection is also written to, as the meta-process of both directions. */
abstract class Duplex extends Reader implements MetaProcess, OutboundFlow.Sink {

    final StreamOptions options;
    private @Nullable OutboundFlow outlet;
    private @Nullable InboundFlow inlet;

    /** For the event loop, once the target may be sent what is read. */
    private @Nullable InboundFlow open;

    Duplex(StreamOptions options) {
        this.options = options;
    }

    /** Passes on what has been read, and reads on if there is room. For the event loop. */
    abstract void pump(InboundFlow to);

    /** What the target is told first, unless it has accepted the connection. */
    abstract Optional<ConnectionInfo> greeting();

    /** Pumps, unless the target has not got the connection yet. */
    final void pump() {
        InboundFlow to = open;
        if (to == null) {
            setReading(false);
        } else {
            pump(to);
        }
    }

    @Override
    public void onStart(MetaContext ctx) {
        InboundFlow made = new InboundFlow(ctx, options.target(), () -> execute(this::pump));
        outlet = new OutboundFlow(ctx, options, this);
        inlet = made;
        Runnable begin = () -> execute(() -> {
            open = made;
            pump();
        });
        Optional<ConnectionInfo> info = greeting();
        if (info.isPresent()) {
            made.greet(info.get());
            begin.run();
        } else {
            // Not before: a client that has finished sending would be closed before it is greeted.
            MetaSpi.of(ctx).whenAccepted(begin);
        }
    }

    @Override
    public final void onMessage(MetaContext ctx, Object message) {
        requireNonNull(outlet).onMessage(message);
    }

    @Override
    public final CompletableFuture<Boolean> onCall(MetaContext ctx, Object request) {
        return requireNonNull(outlet).onCall(request);
    }

    @Override
    public final Map<String, String> onInspect(MetaContext ctx) {
        return requireNonNull(outlet).describe(describe());
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) {
        requireNonNull(outlet).close();
        requireNonNull(inlet).disconnect(status);
        close(() -> ctx.log().warn("{} has stopped reading, and is cut off before it has all that was written", this));
    }
}
