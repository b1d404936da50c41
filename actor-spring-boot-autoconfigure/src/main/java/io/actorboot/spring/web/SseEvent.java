package io.actorboot.spring.web;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A server-sent event (SSE) that can have a name, an id and a retry time in addition to its data. Send the event to the
 * connection of an SSE client. If you send the event to a WebSocket connection, the client gets only the data.
 *
 * <p>Immutable: each {@code with} method returns a changed copy.
 */
public final class SseEvent {

    private final Object data;
    private final @Nullable String name;
    private final @Nullable String id;
    private final @Nullable Duration retry;

    private SseEvent(Object data, @Nullable String name, @Nullable String id, @Nullable Duration retry) {
        this.data = requireNonNull(data, "data");
        this.name = name;
        this.id = id;
        this.retry = retry;
    }

    /**
     * Returns an event with the given data. A {@code String} is written unchanged, a {@code byte[]} is read as UTF-8
     * text, and any other object is written as JSON.
     */
    public static SseEvent of(Object data) {
        return new SseEvent(data, null, null, null);
    }

    /**
     * Sets the event's name.
     *
     * @throws IllegalArgumentException if the name contains a line break or a NUL character
     */
    public SseEvent withName(String name) {
        return new SseEvent(data, oneLine(name, "name"), id, retry);
    }

    /**
     * Sets the event's id. When a client reconnects, it sends the last id that it has received in the header
     * {@code Last-Event-ID}.
     *
     * @throws IllegalArgumentException if the id contains a line break or a NUL character
     */
    public SseEvent withId(String id) {
        return new SseEvent(data, name, oneLine(id, "id"), retry);
    }

    /** Sets how long the client waits before it reconnects. */
    public SseEvent withRetry(Duration retry) {
        if (retry.isNegative()) {
            throw new IllegalArgumentException("an event's retry time must not be negative");
        }
        return new SseEvent(data, name, id, retry);
    }

    private static String oneLine(String text, String what) {
        if (text.chars().anyMatch(c -> c == '\n' || c == '\r' || c == 0)) {
            throw new IllegalArgumentException("an event's " + what + " must have no line break and no NUL");
        }
        return text;
    }

    /** Returns the data. */
    public Object data() {
        return data;
    }

    /** Returns the name, if one is set. */
    public Optional<String> name() {
        return Optional.ofNullable(name);
    }

    /** Returns the id, if one is set. */
    public Optional<String> id() {
        return Optional.ofNullable(id);
    }

    /** Returns how long the client waits before it reconnects, if this time is set. */
    public Optional<Duration> retry() {
        return Optional.ofNullable(retry);
    }
}
