package io.actorboot.spring.internal.web;

import io.actorboot.RemoteMessage;
import io.actorboot.spi.LabeledMessage;
import io.actorboot.spring.web.SseEvent;
import java.nio.charset.StandardCharsets;
import tools.jackson.databind.json.JsonMapper;

/**
 * Bytes that are ready to be written to a client. An SSE frame is always {@code BINARY}, and holds the encoded event.
 * {@code counts} says whether the frame counts towards the limit of the client's write buffer.
 */
@SuppressWarnings("ArrayRecordComponent") // it is written once, and never compared
@RemoteMessage("actorboot.web.Frame")
public record OutboundFrame(Kind kind, byte[] bytes, boolean counts) implements LabeledMessage {

    static final OutboundFrame PING = new OutboundFrame(Kind.PING, new byte[0]);
    public static final OutboundFrame COMMENT =
            new OutboundFrame(Kind.BINARY, ":\n\n".getBytes(StandardCharsets.UTF_8), false);

    private OutboundFrame(Kind kind, byte[] bytes) {
        this(kind, bytes, true);
    }

    /** Returns a copy that does not count towards the limit of the client's write buffer. */
    OutboundFrame uncounted() {
        return new OutboundFrame(kind, bytes, false);
    }

    static OutboundFrame of(Object message, boolean isWebSocket, JsonMapper json) {
        if (message instanceof OutboundFrame ready) {
            return ready;
        }
        return isWebSocket ? forWebSocket(message, json) : forSse(message, json);
    }

    private static OutboundFrame forWebSocket(Object message, JsonMapper json) {
        return switch (message instanceof SseEvent event ? event.data() : message) {
            // The frame may be shared with other clients, which must not see what the sender later puts in its array.
            case byte[] bytes -> new OutboundFrame(Kind.BINARY, bytes.clone());
            case String text -> new OutboundFrame(Kind.TEXT, text.getBytes(StandardCharsets.UTF_8));
            case Object other -> new OutboundFrame(Kind.TEXT, json.writeValueAsBytes(other));
        };
    }

    private static OutboundFrame forSse(Object message, JsonMapper json) {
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
        return new OutboundFrame(Kind.BINARY, text.toString().getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public String label() {
        return "WebSocket or SSE message";
    }

    /** The type of a frame on a WebSocket. */
    @RemoteMessage("actorboot.web.FrameKind")
    public enum Kind {
        TEXT,
        BINARY,
        PING
    }
}
