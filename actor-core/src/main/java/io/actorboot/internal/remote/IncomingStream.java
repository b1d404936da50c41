package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.timer.SerialExecutor;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.StreamOffer;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * One subscription to a publisher on another node. Safe on any thread.
 *
 * <p>The other node may send only the elements that this node has granted. A grant needs the subscriber's demand, and
 * room in a window, which an element leaves when the subscriber has handled it. So a slow subscriber slows its
 * producer even if its demand is unbounded, and the connection never has to wait for it. The subscriber's methods run
 * one at a time, and never on the network's threads.
 */
final class IncomingStream implements Flow.Subscription {

    /** The most elements of one stream that are on their way or wait for the subscriber. */
    static final int WINDOW = 64;

    private final Session session;
    private final long id;
    private final Flow.Subscriber<Object> subscriber;
    private final SerialExecutor signals;

    // Guarded by this.
    private long demand;
    private int unhandled;
    private int awaited;
    private boolean isOpen;
    private boolean hasEnded;

    private volatile boolean isCancelled;

    private IncomingStream(Session session, Flow.Subscriber<Object> subscriber) {
        this.session = session;
        this.id = session.requests.nextId();
        this.subscriber = subscriber;
        this.signals = new SerialExecutor(session.runtime::execute);
    }

    static void open(Session session, StreamOffer offer, Flow.Subscriber<Object> subscriber) {
        IncomingStream stream = new IncomingStream(session, requireNonNull(subscriber, "subscriber"));
        subscriber.onSubscribe(stream);
        var unused = session.connectOutcome.thenRun(() -> stream.subscribe(offer));
    }

    private void subscribe(StreamOffer offer) {
        session.streams.incoming.put(id, this);
        if (session.isLost() || !session.hasRevisionOne()) {
            end(session.isLost() ? session.whyLost() : session.lacksFeature("streamed replies"));
            session.streams.incoming.remove(id);
            return;
        }
        signal(Packet.Control.Kind.SUBSCRIBE, offer.number());
        boolean isWanted;
        int first;
        synchronized (this) {
            isOpen = true;
            isWanted = !hasEnded;
            first = takeGrant();
        }
        if (isWanted) {
            signal(Packet.Control.Kind.REQUEST, first);
        } else {
            close();
        }
    }

    @Override
    public void request(long count) {
        if (count <= 0) {
            end(Failure.thrown(
                    new IllegalArgumentException("a subscriber must request at least one element, not " + count)));
            return;
        }
        synchronized (this) {
            demand = demand + count < 0 ? Long.MAX_VALUE : demand + count;
        }
        grant();
    }

    private void grant() {
        int count = takeGrant();
        if (count > 0) {
            signal(Packet.Control.Kind.REQUEST, count);
        }
    }

    /** Waits for half a window of room, unless that is more than the demand, so that grants are few. */
    private synchronized int takeGrant() {
        int count = (int) Math.min(demand, WINDOW - awaited - unhandled);
        if (!isOpen || hasEnded || (count < demand && count < WINDOW / 2)) {
            return 0;
        }
        demand -= count;
        awaited += count;
        return count;
    }

    void next(Object element) {
        synchronized (this) {
            if (hasEnded) {
                return;
            }
            if (awaited > 0) {
                awaited--;
                unhandled++;
                signals.execute(() -> deliver(element));
                return;
            }
        }
        end(Failure.badMessage("it has sent more elements than were requested."));
    }

    private void deliver(Object element) {
        boolean hasReturned = false;
        try {
            if (!isCancelled) {
                subscriber.onNext(element);
            }
            hasReturned = true;
        } finally {
            if (!hasReturned) {
                cancel();
            }
        }
        synchronized (this) {
            unhandled--;
        }
        grant();
    }

    /** Ends the stream after the elements that have come. The failure is null if the stream is complete. */
    void end(@Nullable Failure failure) {
        synchronized (this) {
            if (hasEnded) {
                return;
            }
            hasEnded = true;
        }
        if (failure == null) {
            session.streams.incoming.remove(id);
        } else {
            close();
        }
        signals.execute(() -> {
            if (isCancelled) {
                return;
            }
            if (failure == null) {
                subscriber.onComplete();
            } else {
                subscriber.onError(errorOf(failure));
            }
        });
    }

    /** A checked exception travels inside a plain {@link ActorException}. */
    private Throwable errorOf(Failure failure) {
        RuntimeException error = failure.toException("the stream from " + session.name() + " failed: ");
        Throwable cause = error.getCause();
        boolean isWrapper = error.getClass() == ActorException.class && !(cause instanceof RuntimeException);
        return isWrapper && cause != null ? cause : error;
    }

    @Override
    public void cancel() {
        isCancelled = true;
        synchronized (this) {
            hasEnded = true;
        }
        close();
    }

    private void close() {
        synchronized (this) {
            if (!isOpen) {
                return;
            }
        }
        if (session.streams.incoming.remove(id) != null) {
            signal(Packet.Control.Kind.CANCEL, 0);
        }
    }

    private void signal(Packet.Control.Kind kind, long value) {
        session.signal(id, kind, value, Streams.orderOf(id));
    }
}
