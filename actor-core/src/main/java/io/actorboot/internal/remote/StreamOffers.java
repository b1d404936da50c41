package io.actorboot.internal.remote;

import io.actorboot.Cancellable;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.SmallMap;
import io.actorboot.spi.StreamType;
import io.actorboot.spi.transport.StreamOffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The publishers that this node's handlers have returned to callers on other nodes, until those subscribe. A node has
 * one. Safe on any thread.
 *
 * <p>The reply carries only a {@link StreamOffer}, so it can pass through other nodes like any value, and the caller
 * still subscribes directly. A node cannot know when a caller has dropped an offer, so an offer can be used once, and
 * for a limited time.
 */
public final class StreamOffers {

    private static final Duration LIFETIME = Duration.ofSeconds(30);

    static final Failure GONE = Failure.missing("it can be subscribed to only once, and only within "
            + Formatting.of(LIFETIME)
            + " of the reply, because it comes from another node. Make the call again for each"
            + " subscription, for example in Flux.defer.");

    private final NodeRuntime runtime;
    private final List<StreamType> types = new CopyOnWriteArrayList<>();
    private final SmallMap<Long, Offered> offered = new SmallMap<>();
    private final AtomicLong numbers;

    StreamOffers(NodeRuntime runtime) {
        this.runtime = runtime;
        this.numbers = new AtomicLong(runtime.incarnation << 30); // an offer must not fit the node's next start
    }

    public void addType(StreamType type) {
        types.add(type);
    }

    /** Returns an offer in place of a publisher, and any other reply as it is. */
    Object replace(Object reply, IncomingCall call) {
        if (reply instanceof Flow.Publisher<?> publisher) {
            return call.isAwaited() ? offer(publisher, "", call) : reply;
        }
        for (StreamType type : types) {
            Flow.Publisher<?> publisher = type.toFlow(reply, call.context);
            if (publisher != null && call.isAwaited()) {
                return offer(publisher, type.name(), call);
            }
        }
        return reply;
    }

    private StreamOffer offer(Flow.Publisher<?> publisher, String type, PendingCall call) {
        StreamOffer offer = new StreamOffer(runtime.name, numbers.incrementAndGet(), type);
        OutgoingStream stream = new OutgoingStream(runtime, publisher, call.answering());
        Cancellable expiry = runtime.time.schedule(LIFETIME.toNanos(), () -> withdraw(offer));
        offered.put(offer.number(), new Offered(stream, expiry));
        return offer;
    }

    @Nullable
    OutgoingStream take(long number) {
        Offered found = offered.remove(number);
        if (found == null) {
            return null;
        }
        found.expiry().cancel();
        return found.stream();
    }

    /** Ends an offer of this node, and returns its publisher if it was still open. */
    Flow.@Nullable Publisher<?> withdraw(StreamOffer offer) {
        OutgoingStream stream = offer.node().equals(runtime.name) ? take(offer.number()) : null;
        if (stream == null) {
            return null;
        }
        stream.cancel();
        return stream.source;
    }

    /** Gives a call a reply that has come over the network. An offer is opened only on the caller's own node. */
    void answer(PendingCall call, @Nullable Object reply, @Nullable Receipt receipt) {
        call.answer(
                reply instanceof StreamOffer offer && !(call instanceof IncomingCall) ? open(offer) : reply,
                reply,
                receipt);
    }

    /** Returns the publisher that the caller gets. A call can come back to its caller's node when its shard moves. */
    private Object open(StreamOffer offer) {
        Flow.Publisher<?> own = withdraw(offer);
        Flow.Publisher<Object> remote =
                subscriber -> IncomingStream.open(SessionTable.of(runtime).to(offer.node()), offer, subscriber);
        Flow.Publisher<?> publisher = own != null ? own : remote;
        return types.stream()
                .filter(type -> type.name().equals(offer.type()))
                .findFirst()
                .map(type -> type.fromFlow(publisher))
                .orElse(publisher);
    }

    private record Offered(OutgoingStream stream, Cancellable expiry) {}
}
