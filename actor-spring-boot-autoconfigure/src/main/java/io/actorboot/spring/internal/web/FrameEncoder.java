package io.actorboot.spring.internal.web;

import io.actorboot.spring.web.SseEvent;
import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * Turns the messages for one route's clients into frames. A large text or a topic's large event is encoded once for all
 * clients. Otherwise a broadcast could cost so much time that it piles up in the connections' mailboxes, where it
 * cannot be counted. Any other message is encoded for each client, because it may have been changed between two sends.
 */
final class FrameEncoder {

    private static final int SMALLEST_REMEMBERED = 1 << 10;
    private static final int SLOTS = 1 << 10;

    private final boolean isWebSocket;
    private final JsonMapper json;
    private final AtomicReferenceArray<@Nullable Encoded> recent = new AtomicReferenceArray<>(SLOTS);

    FrameEncoder(boolean isWebSocket, JsonMapper json) {
        this.isWebSocket = isWebSocket;
        this.json = json;
    }

    OutboundFrame encode(Object message) {
        return switch (message) {
            case TopicRelay.TopicEvent event -> encodeOnce(event.event().payload(), event.id());
            case String text when text.length() >= SMALLEST_REMEMBERED -> encodeOnce(text, null);
            default -> OutboundFrame.of(message, isWebSocket, json);
        };
    }

    private OutboundFrame encodeOnce(Object source, @Nullable String id) {
        int slot = (System.identityHashCode(source) + Objects.hashCode(id)) & (SLOTS - 1);
        Encoded known = recent.get(slot);
        byte[] bytes = known != null && known.source.refersTo(source) && Objects.equals(known.id, id)
                ? known.bytes.get()
                : null;
        if (known != null && bytes != null) {
            return new OutboundFrame(known.kind, bytes, true);
        }
        Object message =
                id == null ? source : (source instanceof SseEvent given ? given : SseEvent.of(source)).withId(id);
        OutboundFrame frame = OutboundFrame.of(message, isWebSocket, json);
        if (frame.bytes().length >= SMALLEST_REMEMBERED) {
            recent.set(
                    slot,
                    new Encoded(new WeakReference<>(source), id, frame.kind(), new WeakReference<>(frame.bytes())));
        }
        return frame;
    }

    /** The references are weak, so that this class holds nothing that would have to be counted. */
    private record Encoded(
            WeakReference<Object> source, @Nullable String id, OutboundFrame.Kind kind, WeakReference<byte[]> bytes) {}
}
