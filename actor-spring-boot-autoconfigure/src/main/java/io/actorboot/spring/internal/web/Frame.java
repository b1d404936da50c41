package io.actorboot.spring.internal.web;

import io.actorboot.RemoteMessage;
import io.actorboot.spi.LabeledMessage;
import io.actorboot.spring.web.SseEvent;
import java.nio.charset.StandardCharsets;
import tools.jackson.databind.json.JsonMapper;

/** One thing to write to a client. For SSE it is always {@code BINARY}: the event as it goes on the wire. */
@SuppressWarnings("ArrayRecordComponent") // it is written once, and never compared
@RemoteMessage("actorboot.web.Frame")
public record Frame(Kind kind, byte[] bytes, boolean counts) implements LabeledMessage {

    static final Frame PING = new Frame(Kind.PING, new byte[0]);
    public static final Frame COMMENT = new Frame(Kind.BINARY, ":\n\n".getBytes(StandardCharsets.UTF_8), false);

    private Frame(Kind kind, byte[] bytes) {
        this(kind, bytes, true);
    }

    /** The same, but not held against the client's buffer. */
    Frame uncounted() {
        return new Frame(kind, bytes, false);
    }

    static Frame of(Object message, boolean isWebSocket, JsonMapper json) {
        if (message instanceof Frame ready) {
            return ready;
        }
        return isWebSocket ? forWebSocket(message, json) : forSse(message, json);
    }

    private static Frame forWebSocket(Object message, JsonMapper json) {
        return switch (message instanceof SseEvent event ? event.data() : message) {
            case byte[] bytes -> new Frame(Kind.BINARY, bytes);
            case String text -> new Frame(Kind.TEXT, text.getBytes(StandardCharsets.UTF_8));
            case Object other -> new Frame(Kind.TEXT, json.writeValueAsBytes(other));
        };
    }

    private static Frame forSse(Object message, JsonMapper json) {
        SseEvent event = message instanceof SseEvent given ? given : SseEvent.of(message);
        String data = switch (event.data()) {
            case byte[] bytes -> new String(bytes, StandardCharsets.UTF_8);
            case String text -> text;
            case Object other -> json.writeValueAsString(other);
        };
        StringBuilder text = new StringBuilder(data.length() + 32);
        event.name().ifPresent(name -> text.append("event: ").append(name).append('\n'));
        event.id().ifPresent(id -> text.append("id: ").append(id).append('\n'));
        event.retry()
                .ifPresent(
                        retry -> text.append("retry: ").append(retry.toMillis()).append('\n'));
        text.append("data: ")
                .append(data.replace("\r\n", "\n").replace('\r', '\n').replace("\n", "\ndata: "))
                .append("\n\n");
        return new Frame(Kind.BINARY, text.toString().getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public String label() {
        return "WebSocket or SSE message";
    }

    /** What a frame is on a WebSocket. */
    @RemoteMessage("actorboot.web.FrameKind")
    public enum Kind {
        TEXT,
        BINARY,
        PING
    }
}
