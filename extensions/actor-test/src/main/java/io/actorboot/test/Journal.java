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

/** The effects of one node, in order. Safe on any thread. */
final class Journal {
    private static final int KEPT = 1_000_000;
    private static final int SHOWN = 50;

    private final Deque<Entry> entries = new ArrayDeque<>();

    /** These outlast a clearing, or that would hide them. */
    private final List<Entry> crashes = new ArrayList<>();

    private final Set<List<Entry>> claims = Collections.newSetFromMap(new IdentityHashMap<>());
    private long dropped;

    synchronized void add(Entry entry) {
        entries.add(entry);
        if (entries.size() > KEPT) {
            entries.removeFirst();
            dropped++;
        }
        if (entry.type() == EffectKind.CRASH) {
            crashes.add(entry);
        }
    }

    synchronized List<Entry> all() {
        return List.copyOf(entries);
    }

    /** Those that an assertion may count. */
    synchronized List<Entry> of(EffectKind kind) {
        return entries.stream()
                .filter(entry -> entry.type() == kind && !entry.byTest())
                .toList();
    }

    synchronized void clear() {
        entries.clear();
        dropped = 0;
    }

    /** For an assertion that says something of all effects. */
    synchronized void requireWhole() {
        if (dropped > 0) {
            throw new AssertionError("Cannot tell: only the last " + KEPT + " effects are kept, and " + dropped
                    + " came before them. Call clearEffects() before the part that matters.");
        }
    }

    /** Marks crashes as expected. */
    synchronized void claim(List<Entry> found) {
        claims.add(found);
    }

    synchronized void unclaim(List<Entry> found) {
        claims.remove(found);
    }

    synchronized List<Entry> unclaimedCrashes() {
        Set<Entry> claimed = Collections.newSetFromMap(new IdentityHashMap<>());
        claims.forEach(claimed::addAll);
        return crashes.stream().filter(crash -> !claimed.contains(crash)).toList();
    }

    AssertionError failure(String complaint) {
        return new AssertionError(complaint + "\n" + story());
    }

    /** The last effects, with a line wherever the time has moved. */
    String story() {
        List<Entry> all = all();
        if (all.isEmpty()) {
            return "Nothing happened.";
        }
        int from = Math.max(0, all.size() - SHOWN);
        StringBuilder story =
                new StringBuilder(from == 0 ? "What happened:" : "What happened last, after " + from + " more:");
        Instant time = all.get(from).time();
        for (Entry entry : all.subList(from, all.size())) {
            if (!entry.time().equals(time)) {
                story.append("\n  -- ")
                        .append(Text.of(Duration.between(time, entry.time())))
                        .append(" later --");
                time = entry.time();
            }
            story.append("\n  ").append(entry);
        }
        return story.toString();
    }
}
