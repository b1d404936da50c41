package io.actorboot.test;

import java.util.List;
import java.util.function.Predicate;

/**
 * The recorded effects, such as sends or crashes, that an assertion has found. There is always at least one effect. Use
 * this object to narrow the assertion, to count the effects or to get their values.
 *
 * <p>Each method makes its check at once. If the check fails, the method throws an {@link AssertionError} that lists
 * what has happened.
 *
 * @param <T> the type of the effects' values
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

    /**
     * Asserts that at least one of the found effects has the given target, and returns the effects that have this
     * target.
     *
     * @param who a name, an {@code ActorRef}, a {@link TestProbe} or a {@code Topic}. For a spawn, you can also give
     *     the child's actor class
     */
    public Found<T> to(Object who) {
        return narrow(match.to(who));
    }

    /**
     * Asserts that the given process caused at least one of the found effects, and returns the effects that the process
     * caused.
     *
     * @param who a name, an {@code ActorRef}, a {@link TestProbe} or an actor's class
     */
    public Found<T> by(Object who) {
        return narrow(match.by(who));
    }

    /**
     * Asserts that the value of at least one of the found effects meets the condition, and returns the effects whose
     * values meet the condition.
     */
    public Found<T> where(Predicate<? super T> condition) {
        return narrow(match.where(condition));
    }

    private Found<T> narrow(Match<T> narrower) {
        Found<T> found = new Found<>(effectLog, kind, narrower, entries);
        effectLog.unmarkExpected(entries);
        return found;
    }

    /** Asserts that exactly {@code count} effects were found. */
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

    /** Asserts that exactly one effect was found, and returns the effect's value, such as the message that was sent. */
    public T value() {
        return times(1).values().getFirst();
    }

    /** Returns the values of the found effects, in the order in which the effects happened. */
    @SuppressWarnings({"unchecked", "NullAway"}) // as the match says; null only for a reply of null
    public List<T> values() {
        effectLog.requireComplete();
        return entries.stream().map(entry -> (T) entry.value()).toList();
    }
}
