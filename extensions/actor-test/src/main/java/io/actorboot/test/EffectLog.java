package io.actorboot.test;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** The recorded effects of one node, in order. Thread-safe. */
final class EffectLog {
    private static final int MAX_KEPT = 1_000_000;
    private static final int MAX_SHOWN = 50;

    private final Deque<RecordedEffect> entries = new ArrayDeque<>();

    /** All crashes. They are kept when the log is cleared, so that clearing cannot hide a crash. */
    private final List<RecordedEffect> crashes = new ArrayList<>();

    private final Set<List<RecordedEffect>> expectedCrashes = Collections.newSetFromMap(new IdentityHashMap<>());
    private long dropped;

    synchronized void add(RecordedEffect entry) {
        entries.add(entry);
        if (entries.size() > MAX_KEPT) {
            entries.removeFirst();
            dropped++;
        }
        if (entry.type() == EffectKind.CRASH) {
            crashes.add(entry);
        }
    }

    synchronized List<RecordedEffect> all() {
        return List.copyOf(entries);
    }

    /** Returns the effects of one kind that an assertion may count, which excludes the test's own effects. */
    synchronized List<RecordedEffect> of(EffectKind kind) {
        return entries.stream()
                .filter(entry -> entry.type() == kind && !entry.byTest())
                .toList();
    }

    synchronized void clear() {
        entries.clear();
        dropped = 0;
    }

    /**
     * Fails if old effects have been dropped. An assertion about all effects, such as a count, must call this method.
     */
    synchronized void requireComplete() {
        if (dropped > 0) {
            throw new AssertionError("Cannot tell: only the last " + MAX_KEPT + " effects are kept, and " + dropped
                    + " came before them. Call clearEffects() before the part that matters.");
        }
    }

    /** Marks crashes as expected. */
    synchronized void markExpected(List<RecordedEffect> found) {
        expectedCrashes.add(found);
    }

    synchronized void unmarkExpected(List<RecordedEffect> found) {
        expectedCrashes.remove(found);
    }

    synchronized List<RecordedEffect> unexpectedCrashes() {
        Set<RecordedEffect> expected = Collections.newSetFromMap(new IdentityHashMap<>());
        expectedCrashes.forEach(expected::addAll);
        return crashes.stream().filter(crash -> !expected.contains(crash)).toList();
    }

    AssertionError failure(String problem) {
        return new AssertionError(problem + "\n" + transcript());
    }

    /** Formats the most recent effects, with an extra line wherever virtual time has passed. */
    String transcript() {
        List<RecordedEffect> all = all();
        if (all.isEmpty()) {
            return "Nothing happened.";
        }
        int from = Math.max(0, all.size() - MAX_SHOWN);
        StringBuilder transcript =
                new StringBuilder(from == 0 ? "What happened:" : "What happened last, after " + from + " more:");
        Instant time = all.get(from).time();
        for (RecordedEffect entry : all.subList(from, all.size())) {
            if (!entry.time().equals(time)) {
                transcript
                        .append("\n  -- ")
                        .append(ValueFormatter.format(Duration.between(time, entry.time())))
                        .append(" later --");
                time = entry.time();
            }
            transcript.append("\n  ").append(entry);
        }
        return transcript.toString();
    }
}
