package io.actorboot.erlang;

import io.actorboot.RemoteMessage;
import io.actorboot.erlang.internal.term.TermPrinter;

/**
 * An Erlang atom. The atoms {@code true} and {@code false} arrive in Java as a {@link Boolean}, and not as an
 * {@code Atom}.
 *
 * @param name the atom's text, of at most 255 characters. The atom of an Elixir module has a name such as
 *     {@code Elixir.Shop.Cart}
 */
@RemoteMessage("actorboot.erlang.Atom")
public record Atom(String name) {

    private static final int LONGEST = 255;

    /** Checks that the name has at most 255 characters. */
    public Atom {
        int length = name.codePointCount(0, name.length());
        if (length > LONGEST) {
            throw new IllegalArgumentException("an atom may have 255 characters, and this one has " + length);
        }
    }

    /** Returns the atom in Erlang syntax. */
    @Override
    public String toString() {
        return TermPrinter.atom(name);
    }
}
