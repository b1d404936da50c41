package io.actorboot.erlang;

import io.actorboot.RemoteMessage;
import io.actorboot.erlang.internal.term.TermEquality;
import io.actorboot.erlang.internal.term.TermPrinter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An Erlang tuple. Two tuples are equal if they would arrive in Erlang as the same term. So a {@code byte[]} is
 * compared by its content, and equals a {@code String} with the same text. An {@code Integer} equals a {@code Long}
 * with the same value.
 *
 * @param elements the elements, which must not be null
 */
@RemoteMessage("actorboot.erlang.Tuple")
public record Tuple(List<Object> elements) {

    /** Copies the list. */
    public Tuple {
        elements = List.copyOf(elements);
    }

    /** Returns a tuple of these elements. */
    public static Tuple of(Object... elements) {
        return new Tuple(List.of(elements));
    }

    /** Returns the element at the given index. The first element has the index 0. */
    public Object get(int index) {
        return elements.get(index);
    }

    /** Returns the number of elements. */
    public int size() {
        return elements.size();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Tuple && TermEquality.same(this, other);
    }

    @Override
    public int hashCode() {
        return TermEquality.hash(this);
    }

    /** Returns the tuple in Erlang syntax. The text is cut off after about 1,000 characters. */
    @Override
    public String toString() {
        return TermPrinter.print(this);
    }
}
