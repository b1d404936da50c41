package io.actorboot.internal.topic;

import io.actorboot.Event;
import io.actorboot.Topic;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.SystemMessage;
import java.time.Instant;

/** An event on its way. All subscribers share one. */
public final class EventMessage extends SystemMessage {

    private final Published event;

    public EventMessage(Topic topic, Object payload, long sequence, Instant publishedAt, boolean isReplayed) {
        this.event = new Published(topic, payload, sequence, publishedAt, isReplayed);
    }

    EventMessage replayed() {
        return new EventMessage(event.topic(), event.payload(), event.sequence(), event.publishedAt(), true);
    }

    @Override
    public void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        receiver.turn().countHandled();
        receiver.actor().onEvent(receiver.context, event);
        Dispatch.deadLetterIfUnhandled(receiver, envelope);
    }

    @Override
    public Event payload() {
        return event;
    }

    @Override
    public Object toForward() {
        return this;
    }

    @Override
    public boolean isDeadLetterIfLost() {
        return true;
    }

    @Override
    public boolean isRoutable() {
        return true;
    }

    private record Published(Topic topic, Object payload, long sequence, Instant publishedAt, boolean isReplayed)
            implements Event {}
}
