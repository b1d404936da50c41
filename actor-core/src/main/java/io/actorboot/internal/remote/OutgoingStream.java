package io.actorboot.internal.remote;

import io.actorboot.Delivery;
import io.actorboot.internal.keyed.OpenStreams;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.remote.Compression;
import io.actorboot.spi.transport.Packet;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Subscribes to a handler's publisher on behalf of a subscriber on another node, and sends it the elements. Safe on any
 * thread.
 *
 * <p>The publisher is asked for what the other node has granted, so at most a window of elements waits here. They wait
 * while the connection's queue is half full, which leaves the other half to all other messages. The publisher's code
 * may block, so it never runs on the network's threads. The stream belongs to the process that has replied, and fails
 * when that process ends.
 */
final class OutgoingStream implements Flow.Subscriber<Object> {

    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    final Flow.Publisher<?> source;

    private final NodeRuntime runtime;
    private final @Nullable LocalProcess owner;
    private final @Nullable Compression compression;

    // Guarded by this.
    private final Deque<Object> unsent = new ArrayDeque<>(0);
    private @Nullable Session session;
    private long id;
    private Flow.@Nullable Subscription subscription;
    private long unrequested;
    private boolean hasSubscribed;
    private boolean isRequesting;
    private boolean sourceHasEnded;
    private @Nullable Failure failure;
    private boolean isSending;
    private boolean isClosed;

    OutgoingStream(NodeRuntime runtime, Flow.Publisher<?> source, @Nullable LocalProcess owner) {
        this.runtime = runtime;
        this.source = source;
        this.owner = owner;
        this.compression = RemoteSendSettings.compressionOf(owner);

        if (owner != null) {
            OpenStreams.add(owner, 1);
            owner.onRelease(this, () -> abort(Failure.ended(owner.exitStatus())));
            if (owner.isReleased()) {
                abort(Failure.ended(owner.exitStatus()));
            }
        }
    }

    void start(Session to, long streamId) {
        synchronized (this) {
            session = to;
            id = streamId;
        }
        send(); // the stream may have failed already
    }

    /** The first request, which may be for no element, subscribes. So a publisher that emits at once finds demand. */
    void request(long count) {
        boolean subscribes;
        synchronized (this) {
            unrequested += Math.clamp(count, 0, IncomingStream.WINDOW);
            subscribes = !hasSubscribed && !sourceHasEnded;
            hasSubscribed = true;
        }
        runtime.execute(() -> {
            try {
                if (subscribes) {
                    source.subscribe(this);
                } else {
                    passDemandOn();
                }
            } catch (RuntimeException | Error e) {
                abort(Failure.thrown(e));
            }
        });
    }

    /** One thread at a time asks the publisher, as the rules of Reactive Streams demand. */
    private void passDemandOn() {
        for (boolean isOwnTurn = false; ; isOwnTurn = true) {
            Flow.Subscription present;
            long count;
            synchronized (this) {
                if (isRequesting && !isOwnTurn) {
                    return;
                }
                present = subscription;
                count = unrequested;
                isRequesting = present != null && count > 0;
                if (present == null || count == 0) {
                    return;
                }
                unrequested = 0;
            }
            present.request(count);
        }
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        boolean isWanted;
        synchronized (this) {
            isWanted = !sourceHasEnded && subscription == null;
            subscription = isWanted ? given : subscription;
        }
        if (isWanted) {
            passDemandOn();
        } else {
            given.cancel();
        }
    }

    @Override
    public void onNext(Object element) {
        synchronized (this) {
            if (!sourceHasEnded) {
                unsent.add(element);
            }
        }
        send();
    }

    @Override
    public void onError(Throwable error) {
        sourceEnded(Failure.thrown(error));
    }

    @Override
    public void onComplete() {
        sourceEnded(null);
    }

    private void sourceEnded(@Nullable Failure cause) {
        synchronized (this) {
            if (!sourceHasEnded) {
                sourceHasEnded = true;
                failure = cause;
                subscription = null;
            }
        }
        send();
    }

    /** Fails the stream, unless the publisher has ended it already. */
    private void abort(Failure cause) {
        cancelSource(cause);
        send();
    }

    /** The cancelling does not wait behind a request, in which the publisher may be blocked. */
    private void cancelSource(@Nullable Failure cause) {
        Flow.Subscription running;
        synchronized (this) {
            running = subscription;
            subscription = null;
            failure = sourceHasEnded ? failure : cause;
            sourceHasEnded = true;
        }
        if (running != null) {
            runtime.execute(running::cancel);
        }
    }

    /** Ends the stream without telling the other node. */
    void cancel() {
        Session to;
        long streamId;
        synchronized (this) {
            if (isClosed) {
                return;
            }
            isClosed = true;
            unsent.clear();
            to = session;
            streamId = id;
        }
        cancelSource(null);
        if (to != null) {
            to.streams.outgoing.remove(streamId);
        }
        if (owner != null) {
            owner.cancelOnRelease(this);
            OpenStreams.add(owner, -1);
        }
    }

    /** One thread at a time sends, and does so outside the lock. */
    private void send() {
        Session to;
        long streamId;
        synchronized (this) {
            to = session;
            streamId = id;
            if (to == null || isSending) {
                return;
            }
            isSending = true;
        }
        sendAll(to, streamId);
    }

    private void sendAll(Session to, long streamId) {
        long order = Streams.orderOf(streamId);
        Failure end;
        while (true) {
            Object element;
            synchronized (this) {
                element = unsent.peek();
                end = failure;
                if (isClosed || (element == null && !sourceHasEnded)) {
                    isSending = false;
                    return;
                }
            }
            if (element == null) {
                break;
            }
            DeliveryResult result = to.isHalfFull()
                    ? DeliveryResult.FULL
                    : to.trySend(new Packet.Element(streamId, element), order, compression);
            if (result.delivery() == Delivery.MAILBOX_FULL) {
                runtime.time.schedule(RETRY_NANOS, () -> runtime.execute(() -> sendAll(to, streamId)));
                return;
            }
            if (!result.isAccepted()) {
                end = result.cause();
                break;
            }
            synchronized (this) {
                unsent.poll();
            }
        }
        cancel();
        if (end == null) {
            to.signal(streamId, Packet.Control.Kind.COMPLETE, 0, order);
        } else {
            to.sendFailure(streamId, end, order);
        }
    }
}
