package io.actorboot.test;

import io.actorboot.Delivery;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A rule of a test that answers calls in place of their target, or that makes calls, sends, spawns or registrations
 * fail. Methods such as {@link Simulation#answer} and {@link Simulation#failCalls} create rules.
 *
 * <p>A rule applies to every matching operation, unless you limit or cancel the rule. If several rules apply to an
 * operation, the newest rule is used. Safe on any thread.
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

    /** Limits the rule to one matching operation. */
    public Rule once() {
        return times(1);
    }

    /** Limits the rule to the given number of matching operations. */
    public synchronized Rule times(int count) {
        remaining = checked(count);
        return this;
    }

    /** Makes the rule skip the given number of matching operations before it begins to apply. */
    public synchronized Rule after(int count) {
        toSkip = checked(count);
        return this;
    }

    /** Cancels the rule, so that it applies to no further operation. */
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
