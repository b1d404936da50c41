package io.actorboot.internal.topic;

import static java.util.Objects.requireNonNull;

import io.actorboot.Event;
import io.actorboot.Topic;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.SystemMessage;
import java.time.Instant;

/** An event on its way to the subscribers. All subscribers share one instance. */
public final class EventMessage extends SystemMessage {

    public EventMessage(Topic topic, Object payload, long sequence, Instant publishedAt, boolean isReplayed) {
        super(Kind.ORDINARY, new Published(topic, payload, sequence, publishedAt, isReplayed));
    }

    public static EventMessage copyOf(Event event, boolean isReplayed) {
        return new EventMessage(event.topic(), event.payload(), event.sequence(), event.publishedAt(), isReplayed);
    }

    @Override
    protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        receiver.turn().countHandled();
        receiver.actor().onEvent(receiver.context, payload());
        Dispatch.deadLetterIfUnhandled(receiver, envelope);
    }

    @Override
    public Event payload() {
        return (Event) requireNonNull(super.payload());
    }

    @Override
    protected Object toForward() {
        return this;
    }

    private record Published(Topic topic, Object payload, long sequence, Instant publishedAt, boolean isReplayed)
            implements Event {}
}
