package io.actorboot.internal.process;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.spi.MessageContext;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries thread-bound context from the sender of a message to its handler.
 *
 * <p>A send captures what is on the sender's thread: the MDC, and then each {@link MessageContext} in the order in
 * which the node was given them. The captured values travel in the envelope. {@link Dispatch} puts them on the
 * receiver's thread before the handler runs, and clears the thread afterwards, because the same thread will run other
 * processes. For a message to another node, the values are exported as text and restored there.
 *
 * <p>An instance is immutable. If the sender's thread has no context, nothing is captured, and the envelope is no
 * larger.
 */
public final class ContextPropagation {

    private static final String MDC_PREFIX = "mdc.";

    private final Supplier<@Nullable Map<String, String>> mdc;
    private final MessageContext[] kinds;

    /** Propagates only the MDC, which the supplier copies. */
    public ContextPropagation(Supplier<@Nullable Map<String, String>> mdc) {
        this(mdc, new MessageContext[0]);
    }

    private ContextPropagation(Supplier<@Nullable Map<String, String>> mdc, MessageContext[] kinds) {
        this.mdc = mdc;
        this.kinds = kinds;
    }

    /** Returns a copy with one more kind of context. It comes last, so that values captured earlier stay valid. */
    public ContextPropagation with(MessageContext kind) {
        MessageContext[] more = Arrays.copyOf(kinds, kinds.length + 1);
        more[kinds.length] = kind;
        return new ContextPropagation(mdc, more);
    }

    /** Captures the context of this thread, whose runner is given. Returns null if the thread has no context. */
    public @Nullable Object capture(@Nullable Runner runner) {
        Map<String, String> entries = Mdc.othersIn(mdc.get(), runner);
        @Nullable Object[] parts = parts(false);
        return entries == null && parts == null ? null : new Captured(this, entries, parts);
    }

    public @Nullable Object captureForConnection() {
        @Nullable Object[] parts = parts(true);
        return parts == null ? null : new Captured(this, null, parts);
    }

    /** Returns the trace of this thread as text. */
    public Map<String, String> exportTrace() {
        Map<String, String> fields = new LinkedHashMap<>();
        for (MessageContext kind : kinds) {
            Object trace = kind.isTrace() ? kind.capture() : null;
            if (trace != null) {
                kind.export(trace, fields);
            }
        }
        return fields;
    }

    private @Nullable Object @Nullable [] parts(boolean lasting) {
        @Nullable Object[] parts = null;
        for (int i = 0; i < kinds.length; i++) {
            Object part = lasting ? kinds[i].captureForConnection() : kinds[i].capture();
            if (part != null) {
                parts = parts != null ? parts : new Object[kinds.length];
                parts[i] = part;
            }
        }
        return parts;
    }

    MessageContext.@Nullable Scope enter(Object context, LocalProcess receiver, Envelope envelope) {
        Captured captured = (Captured) context;
        if (captured.mdc != null) {
            Mdc.putUnderOwn(captured.mdc, receiver);
        }
        @Nullable Object[] parts = captured.parts;
        MessageContext.Scope scopes = null;
        for (int i = 0; parts != null && i < parts.length && i < kinds.length; i++) {
            Object part = parts[i];
            // A message may have been forwarded from another node of this JVM, which has other kinds.
            if (part != null && captured.by.kinds[i] == kinds[i]) {
                var info = receiver.runtime.extensions.describe(receiver);
                scopes = nest(scopes, kinds[i].enter(part, info, () -> SystemMessage.typeOf(envelope)));
            }
        }
        return scopes;
    }

    /** Returns, as text, the parts of an envelope's context that can go to another node. */
    public static Map<String, String> export(@Nullable Object context) {
        if (!(context instanceof Captured captured)) {
            return Map.of();
        }
        Map<String, String> fields = new LinkedHashMap<>();
        @Nullable Object[] parts = captured.parts;
        for (int i = 0; parts != null && i < parts.length; i++) {
            Object part = parts[i];
            if (part != null) {
                captured.by.kinds[i].export(part, fields);
            }
        }
        if (captured.mdc != null) {
            captured.mdc.forEach((key, value) -> fields.put(MDC_PREFIX + key, String.valueOf(value)));
        }
        fields.values().removeIf(Objects::isNull);
        return fields;
    }

    public @Nullable Object restore(Map<String, String> fields) {
        Map<String, String> entries = new HashMap<>();
        fields.forEach((key, value) -> {
            if (key.startsWith(MDC_PREFIX)) {
                entries.put(key.substring(MDC_PREFIX.length()), value);
            }
        });
        @Nullable Object[] parts = new Object[kinds.length];
        for (int i = 0; i < kinds.length; i++) {
            parts[i] = kinds[i].restore(fields);
        }
        return new Captured(this, entries.isEmpty() ? null : entries, parts);
    }

    private static MessageContext.@Nullable Scope nest(
            MessageContext.@Nullable Scope outer, MessageContext.@Nullable Scope inner) {
        if (outer == null || inner == null) {
            return outer == null ? inner : outer;
        }
        return crash -> {
            inner.close(crash);
            outer.close(crash);
        };
    }

    /** Removes from this thread the context that came with the message, and any that the callback has added. */
    void leave(@Nullable LocalProcess process, Turn turn) {
        for (MessageContext kind : kinds) {
            kind.leave();
        }
        if (mdc.get() != turn.cleanMdc) {
            Mdc.clearOthers(process, turn);
            turn.cleanMdc = mdc.get();
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // it is never compared
    private record Captured(
            ContextPropagation by,
            @Nullable Map<String, String> mdc,
            @Nullable Object @Nullable [] parts) {}
}
