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

/**
 * The meta-process of a connection that is both read and written. Incoming data goes to the target through an
 * {@link InboundFlow}, and messages to the meta-process are written through an {@link OutboundFlow}.
 */
abstract class DuplexConnection extends SocketHandler implements MetaProcess, OutboundFlow.Sink {

    final StreamOptions options;
    private volatile @Nullable MetaContext context;
    private @Nullable OutboundFlow outbound;
    private @Nullable InboundFlow inbound;
    private volatile boolean wasCutOff;

    /** Set when the target is ready to receive data. Used only on the event loop. */
    private @Nullable InboundFlow activeInbound;

    DuplexConnection(StreamOptions options) {
        this.options = options;
    }

    /** Delivers the data that has been read, and continues reading if the target has room. Called on the event loop. */
    abstract void pump(InboundFlow flow);

    /**
     * Returns the information to send to the target first, or empty if the target has accepted the connection itself.
     */
    abstract Optional<ConnectionInfo> greeting();

    /** Delivers data, or pauses reading if the target does not have the connection yet. */
    final void pump() {
        InboundFlow flow = activeInbound;
        if (flow == null) {
            setReading(false);
        } else {
            pump(flow);
        }
    }

    private void resume() {
        pump();
        meter().recount();
    }

    @Override
    final void onCutOff() {
        wasCutOff = true;
        MetaContext started = context;
        if (started != null) {
            started.stop(InboundFlow.CUT_OFF);
        }
    }

    @Override
    public void onStart(MetaContext ctx) {
        InboundFlow flow = new InboundFlow(ctx, options.target(), meter().account, () -> execute(this::resume));
        context = ctx;

        outbound = new OutboundFlow(ctx, options, meter().account, this);
        inbound = flow;
        Runnable begin = () -> execute(() -> {
            activeInbound = flow;
            resume();
        });
        Optional<ConnectionInfo> info = greeting();
        if (wasCutOff) { // it is read after the context is set, so either this thread or the event loop stops it
            ctx.stop(InboundFlow.CUT_OFF);
        }
        execute(() -> setDelivering(true));
        if (info.isPresent()) {
            flow.sendConnected(info.get());
            begin.run();
        } else {
            // If delivery began earlier, a client that has finished sending would be closed before the target could
            // greet it.
            MetaSpi.of(ctx).whenAccepted(begin);
        }
    }

    @Override
    public final void onMessage(MetaContext ctx, Object message) {
        requireNonNull(outbound).onMessage(message);
    }

    @Override
    public final CompletableFuture<Boolean> onCall(MetaContext ctx, Object request) {
        return requireNonNull(outbound).onCall(request);
    }

    @Override
    public final Map<String, String> onInspect(MetaContext ctx) {
        return requireNonNull(outbound).describe(describe());
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) {
        requireNonNull(outbound).close();
        requireNonNull(inbound).disconnect(status);
        close(() -> ctx.log().warn("{} has stopped reading, and is cut off before it has all that was written", this));
    }
}
