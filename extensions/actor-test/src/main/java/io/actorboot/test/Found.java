package io.actorboot.test;

import java.util.List;
import java.util.function.Predicate;

/**
 * The effects that an assertion has found, which are at least one. Each method checks at once, and throws an {@link
 * AssertionError} that lists what did happen.
 *
 * @param <T> the type of their values
 */
public final class Found<T> {
    private final EffectLog effectLog;
    private final EffectKind kind;
    private final Match<T> match;
    private final List<RecordedEffect> entries;

    Found(EffectLog effectLog, EffectKind kind, Match<T> match, List<RecordedEffect> candidates) {
        match.checkFor(kind);
        this.effectLog = effectLog;
        this.kind = kind;
        this.match = match;
        this.entries = candidates.stream().filter(match::matches).toList();
        if (entries.isEmpty()) {
            throw effectLog.failure("Expected " + kind.noun + match.description() + ", but there was none.");
        }
        if (kind == EffectKind.CRASH) {
            effectLog.markExpected(entries);
        }
    }

    /** Asserts that some were done to this process or topic, and keeps those. See {@link Match} for the forms. */
    public Found<T> to(Object who) {
        return narrow(match.to(who));
    }

    /** Asserts that this process did some, and keeps those. */
    public Found<T> by(Object who) {
        return narrow(match.by(who));
    }

    /** Asserts that the values of some pass a test, and keeps those. */
    public Found<T> where(Predicate<? super T> condition) {
        return narrow(match.where(condition));
    }

    private Found<T> narrow(Match<T> narrower) {
        Found<T> found = new Found<>(effectLog, kind, narrower, entries);
        effectLog.unmarkExpected(entries);
        return found;
    }

    /** Asserts how many there are. */
    public Found<T> times(int count) {
        effectLog.requireComplete();
        if (entries.size() != count) {
            throw effectLog.failure("Expected " + kind.noun + match.description() + " " + timesText(count)
                    + ", but it happened " + timesText(entries.size()) + ".");
        }
        return this;
    }

    private static String timesText(int count) {
        return count == 1 ? "once" : count + " times";
    }

    /** Asserts that there is exactly one, and returns its value. */
    public T value() {
        return times(1).values().getFirst();
    }

    /** Returns the values, in order. */
    @SuppressWarnings({"unchecked", "NullAway"}) // as the match says; null only for a reply of null
    public List<T> values() {
        effectLog.requireComplete();
        return entries.stream().map(entry -> (T) entry.value()).toList();
    }
}
