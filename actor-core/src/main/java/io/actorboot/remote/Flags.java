package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import java.util.EnumSet;
import org.jspecify.annotations.Nullable;

/**
 * The set of permissions that a node gives to another node. Sending messages, calling, linking and monitoring need no
 * permission. This class is immutable.
 */
public final class Flags {

    private static final Flags DEFAULTS =
            new Flags(EnumSet.of(Flag.SPAWN, Flag.APPLICATION_START, Flag.CONFIRMED_DELIVERY));

    private final EnumSet<Flag> set;

    private Flags(EnumSet<Flag> set) {
        this.set = set;
    }

    /**
     * Returns the default flags: {@link Flag#CONFIRMED_DELIVERY}, {@link Flag#SPAWN} and
     * {@link Flag#APPLICATION_START}. Another node can still spawn from a factory or start an application only if you
     * allow the factory or the application by name.
     */
    public static Flags defaults() {
        return DEFAULTS;
    }

    /** Returns a copy of these flags in which one flag is switched on or off. */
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
