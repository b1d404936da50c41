package io.actorboot.erlang;

import io.actorboot.RemoteMessage;
import io.actorboot.erlang.internal.term.TermPrinter;

/**
 * An Erlang atom. {@code true} and {@code false} arrive as a {@link Boolean} instead.
 *
 * @param name up to 255 characters. An Elixir module's is like {@code Elixir.Shop.Cart}
 */
@RemoteMessage("actorboot.erlang.Atom")
public record Atom(String name) {

    private static final int LONGEST = 255;

    /** Checks the length. */
    public Atom {
        int length = name.codePointCount(0, name.length());
        if (length > LONGEST) {
            throw new IllegalArgumentException("an atom may have 255 characters, and this one has " + length);
        }
    }

    /** Returns it as Erlang writes it. */
    @Override
    public String toString() {
        return TermPrinter.atom(name);
    }
}
