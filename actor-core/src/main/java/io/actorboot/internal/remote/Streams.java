package io.actorboot.internal.remote;

import io.actorboot.internal.support.Failure;
import io.actorboot.spi.transport.Packet;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The streams that are open on one connection, in both directions. The subscriber's node chooses a stream's id. Each
 * session has one. Safe on any thread.
 */
final class Streams {

    final Map<Long, IncomingStream> incoming = new ConcurrentHashMap<>(0);
    final Map<Long, OutgoingStream> outgoing = new ConcurrentHashMap<>(0);

    private final Session session;

    Streams(Session session) {
        this.session = session;
    }

    /** Returns the order number of a stream's packets. No process has it, so none waits behind a large element. */
    static long orderOf(long id) {
        return -id / 2;
    }

    int size() {
        return incoming.size() + outgoing.size();
    }

    void receive(Packet.Element element) {
        Object value = element.body();
        if (value == null) {
            failed(element.id(), Failure.badMessage("an element is null."));
        } else {
            find(incoming, element.id()).ifPresent(stream -> stream.next(value));
        }
    }

    void receive(long id, Packet.Control.Kind kind, long value) {
        switch (kind) {
            case SUBSCRIBE -> subscribe(id, value);
            case REQUEST -> find(outgoing, id).ifPresent(stream -> stream.request(value));
            case CANCEL -> find(outgoing, id).ifPresent(OutgoingStream::cancel);
            case COMPLETE -> find(incoming, id).ifPresent(stream -> stream.end(null));
            default -> throw new IllegalArgumentException(kind + " is not about a stream");
        }
    }

    private void subscribe(long id, long offer) {
        OutgoingStream stream = outgoing.containsKey(id) ? null : session.table.streamOffers.take(offer);
        if (stream == null) {
            session.sendFailure(id, StreamOffers.GONE, orderOf(id));
            return;
        }
        outgoing.put(id, stream);
        stream.start(session, id);
        if (session.isLost()) {
            stream.cancel();
        }
    }

    void failed(long id, Failure failure) {
        find(incoming, id).ifPresent(stream -> stream.end(failure));
    }

    void loseAll() {
        incoming.values().forEach(stream -> stream.end(session.whyLost()));
        outgoing.values().forEach(OutgoingStream::cancel);
    }

    private static <S> Optional<S> find(Map<Long, S> streams, long id) {
        return Optional.ofNullable(streams.get(id));
    }
}
