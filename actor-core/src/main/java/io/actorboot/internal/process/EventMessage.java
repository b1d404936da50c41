package io.actorboot.internal.process;

import io.actorboot.Event;
import io.actorboot.Topic;
import io.actorboot.internal.mailbox.Envelope;
import java.time.Instant;

/** An event on its way. All subscribers share one. */
final class EventMessage extends SystemMessage {

    private final Published event;

    EventMessage(Topic topic, Object payload, long sequence, Instant publishedAt, boolean isReplayed) {
        this.event = new Published(topic, payload, sequence, publishedAt, isReplayed);
    }

    EventMessage replayed() {
        return new EventMessage(event.topic(), event.payload(), event.sequence(), event.publishedAt(), true);
    }

    @Override
    void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        receiver.turn().handled++;
        receiver.actor().onEvent(receiver.context, event);
        Dispatch.buryIfUnhandled(receiver, envelope);
    }

    @Override
    Event payload() {
        return event;
    }

    @Override
    boolean matters() {
        return true;
    }

    @Override
    boolean isWork() {
        return true;
    }

    private record Published(Topic topic, Object payload, long sequence, Instant publishedAt, boolean isReplayed)
            implements Event {}
}
