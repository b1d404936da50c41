package io.actorboot.spring.internal.web;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.Down;
import io.actorboot.Event;
import io.actorboot.MessagePriority;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.Topic;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.spi.LabeledMessage;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Subscribes to a route's topic for one client, and passes the events on. An event's id contains its time as well as
 * its sequence number, because the sequence starts again when the topic's owner restarts.
 */
final class TopicRelay implements Actor {

    private static final Pattern ID = Pattern.compile("(\\d{1,18})-(\\d{1,18})");

    private final Topic topic;
    private @Nullable ActorRef client;
    private long lastSeenMillis = -1;
    private long lastSeenSequence = -1;

    TopicRelay(Topic topic) {
        this.topic = topic;
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        switch (message) {
            case Connected connected -> subscribe(ctx, connected);
            case Down topicEnded -> ctx.stop();
            case Disconnected left -> ctx.stop();
            default -> ctx.unhandled();
        }
    }

    private void subscribe(ActorContext ctx, Connected connected) {
        client = connected.connection();
        Matcher last = ID.matcher(connected.info().lastEventId().orElse(""));
        if (last.matches()) {
            lastSeenMillis = Long.parseLong(last.group(1));
            lastSeenSequence = Long.parseLong(last.group(2));
        }
        try {
            ctx.monitor(topic, MessagePriority.NORMAL); // so that Down arrives after the topic's last events
        } catch (NoSuchActorException | NoConnectionException | CallTimeoutException notThere) {
            if (!last.matches()) {
                throw new HttpRejection(503, "The stream is not available.");
            }
            ctx.stop(); // a browser reconnects after an empty stream, but never after a 503
        }
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) {
        long millis = event.publishedAt().toEpochMilli();
        if (event.isReplayed() && millis <= lastSeenMillis && event.sequence() <= lastSeenSequence) {
            return;
        }
        if (client != null && !client.send(new TopicEvent(event)).isAccepted()) {
            client = null; // its Disconnected is on the way, and stops this relay
        }
    }

    /** An event for the client. The connection encodes it, once for all the clients of the route. */
    record TopicEvent(Event event) implements LabeledMessage {

        String id() {
            return event.publishedAt().toEpochMilli() + "-" + event.sequence();
        }

        @Override
        public String label() {
            return "SseEvent";
        }
    }
}
