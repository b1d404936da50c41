package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import java.util.EnumSet;
import org.jspecify.annotations.Nullable;

/** What a node accepts from a peer, besides messages, calls and watches. Immutable. */
public final class Flags {

    private static final Flags DEFAULTS =
            new Flags(EnumSet.of(Flag.SPAWN, Flag.APPLICATION_START, Flag.CONFIRMED_DELIVERY));

    private final EnumSet<Flag> set;

    private Flags(EnumSet<Flag> set) {
        this.set = set;
    }

    /**
     * Returns confirmed delivery, spawns and application starts. The last two still need each factory and application
     * to be allowed by name.
     */
    public static Flags defaults() {
        return DEFAULTS;
    }

    /** Switches one flag on or off. */
    public Flags with(Flag flag, boolean on) {
        EnumSet<Flag> changed = EnumSet.copyOf(set);
        if (on) {
            changed.add(flag);
        } else {
            changed.remove(requireNonNull(flag, "flag"));
        }
        return new Flags(changed);
    }

    /** Returns whether a flag is on. */
    public boolean has(Flag flag) {
        return set.contains(flag);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Flags that && set.equals(that.set);
    }

    @Override
    public int hashCode() {
        return set.hashCode();
    }

    @Override
    public String toString() {
        return set.toString();
    }
}
