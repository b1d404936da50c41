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

/** What travels with a node's messages: the MDC, and then each kind of context in the order in which it was added. */
public final class ContextPropagation {

    private static final String MDC_PREFIX = "mdc.";

    private final Supplier<@Nullable Map<String, String>> mdc;
    private final MessageContext[] kinds;

    /** Only the MDC, as the supplier copies it. */
    public ContextPropagation(Supplier<@Nullable Map<String, String>> mdc) {
        this(mdc, new MessageContext[0]);
    }

    private ContextPropagation(Supplier<@Nullable Map<String, String>> mdc, MessageContext[] kinds) {
        this.mdc = mdc;
        this.kinds = kinds;
    }

    /** Adds a kind at the end, so that what was captured before stays valid. */
    public ContextPropagation with(MessageContext kind) {
        MessageContext[] more = Arrays.copyOf(kinds, kinds.length + 1);
        more[kinds.length] = kind;
        return new ContextPropagation(mdc, more);
    }

    /** Null if this thread has nothing. The runner is this thread's. */
    @Nullable
    Object capture(@Nullable Runner runner) {
        Map<String, String> entries = Mdc.othersIn(mdc.get(), runner);
        @Nullable Object[] parts = parts(false);
        return entries == null && parts == null ? null : new Captured(this, entries, parts);
    }

    public @Nullable Object captureLasting() {
        @Nullable Object[] parts = parts(true);
        return parts == null ? null : new Captured(this, null, parts);
    }

    private @Nullable Object @Nullable [] parts(boolean lasting) {
        @Nullable Object[] parts = null;
        for (int i = 0; i < kinds.length; i++) {
            Object part = lasting ? kinds[i].captureLasting() : kinds[i].capture();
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

    /** What of an envelope's context can go to another node. */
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

    /** Takes off this thread what came with the message, and what the callback has put there itself. */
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
