package io.actorboot.erlang;

import static java.util.Objects.requireNonNull;

import io.actorboot.erlang.internal.term.TermConversions;

/** Reads terms as the Java values that they are meant to be. Safe on any thread. */
public final class Terms {

    private Terms() {}

    /**
     * Returns a binary in UTF-8, or a list of characters, as text.
     *
     * @throws IllegalArgumentException if the term is neither
     */
    public static String text(Object term) {
        return TermConversions.text(term);
    }

    /**
     * Returns a map, an Elixir struct or a property list as a record. A key is an atom or text: the component's name,
     * as it is or in snake case. Other keys are passed over. Only an {@code Optional} or {@code @Nullable} component
     * may be missing, {@code undefined} or {@code nil}.
     *
     * @throws IllegalArgumentException if the term does not fit, with the component and the reason
     */
    public static <R extends Record> R record(Object term, Class<R> type) {
        return type.cast(requireNonNull(TermConversions.convert(type, term)));
    }
}
