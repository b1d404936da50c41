package io.actorboot.erlang;

import static java.util.Objects.requireNonNull;

import io.actorboot.erlang.internal.term.TermConversions;

/** Converts Erlang terms to strings and records. Safe on any thread. */
public final class Terms {

    private Terms() {}

    /**
     * Converts a UTF-8 binary or a list of characters to a string.
     *
     * @throws IllegalArgumentException if the term is neither a UTF-8 binary nor a list of characters
     */
    public static String text(Object term) {
        return TermConversions.text(term);
    }

    /**
     * Converts an Erlang map, an Elixir struct or a property list to a Java record.
     *
     * <p>Each record component gets the value of the key with the same name. The key may also be in snake case, such as
     * {@code unit_price} for {@code unitPrice}. A key may be an atom or text. Keys that match no component are ignored.
     * A value may be missing, {@code undefined} or {@code nil} only if its component is an {@code Optional} or is
     * {@code @Nullable}.
     *
     * @throws IllegalArgumentException if the term cannot be converted. The message names the record component and the
     *     reason
     */
    public static <R extends Record> R record(Object term, Class<R> type) {
        return type.cast(requireNonNull(TermConversions.convert(type, term)));
    }
}
