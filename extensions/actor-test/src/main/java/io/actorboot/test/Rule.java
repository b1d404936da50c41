package io.actorboot.test;

import io.actorboot.Delivery;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A canned answer or an injected failure. It applies to every match until it is limited or cancelled. Where several
 * apply, the newest does. Safe on any thread.
 */
public final class Rule {
    final Trigger trigger;

    /**
     * Returns a reply or a {@link Delivery}, returns the exception that a spawn or a registration is to fail with, or
     * throws.
     */
    final Function<Object, @Nullable Object> outcome;

    private final Match<?> match;
    private long toSkip;
    private long remaining = Long.MAX_VALUE;

    Rule(Trigger trigger, Match<?> match, Function<Object, @Nullable Object> outcome) {
        this.trigger = trigger;
        this.match = match;
        this.outcome = outcome;
    }

    /** Applies to one match only. */
    public Rule once() {
        return times(1);
    }

    /** Applies to this many matches. */
    public synchronized Rule times(int count) {
        remaining = checked(count);
        return this;
    }

    /** Lets this many matches pass first. */
    public synchronized Rule after(int count) {
        toSkip = checked(count);
        return this;
    }

    /** Applies no more. */
    public void cancel() {
        times(0);
    }

    private static int checked(int count) {
        if (count < 0) {
            throw new IllegalArgumentException("a count cannot be negative, but is " + count);
        }
        return count;
    }

    /** Returns whether the rule applies to this attempt. A matching attempt counts against the rule's limits. */
    synchronized boolean tryApply(RecordedEffect attempt) {
        if (remaining == 0 || !match.matches(attempt)) {
            return false;
        }
        if (toSkip > 0) {
            toSkip--;
            return false;
        }
        remaining--;
        return true;
    }

    enum Trigger {
        SEND(EffectKind.SEND),
        CALL(EffectKind.CALL),
        SPAWN(EffectKind.SPAWN),
        REGISTRATION(EffectKind.INJECTED_FAILURE);

        final EffectKind kind;

        Trigger(EffectKind kind) {
            this.kind = kind;
        }
    }
}
