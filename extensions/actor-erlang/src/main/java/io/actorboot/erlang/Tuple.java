package io.actorboot.erlang;

import io.actorboot.RemoteMessage;
import io.actorboot.erlang.internal.term.TermEquality;
import io.actorboot.erlang.internal.term.TermPrinter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An Erlang tuple. Two are equal when Erlang would get the same term: a {@code byte[]} counts by its content and equals
 * the same text as a {@code String}, and an {@code Integer} equals the same {@code Long}.
 *
 * @param elements none of them null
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

    /** Returns an element. The first has the index 0. */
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

    /** Returns it as Erlang writes it, cut after about 1,000 characters. */
    @Override
    public String toString() {
        return TermPrinter.print(this);
    }
}
