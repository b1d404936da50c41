package io.actorboot.spring.internal.actuator;

import io.actorboot.spi.inspect.ProcessInfo;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.Stream;

/** Keeps the processes with the highest figures, and among equals the oldest. */
final class Best {

    private final PriorityQueue<Ranked> kept = new PriorityQueue<>(1, Comparator.reverseOrder());
    private final int limit;

    Best(int limit) {
        this.limit = limit;
    }

    /** The figure is given once: it moves, and the heap's order must not. */
    void offer(long figure, ProcessInfo process) {
        Ranked ranked = new Ranked(figure, process.id(), process);
        if (kept.size() < limit) {
            kept.add(ranked);
        } else if (ranked.compareTo(kept.element()) < 0) {
            kept.remove();
            kept.add(ranked);
        }
    }

    Stream<ProcessInfo> inOrder() {
        return kept.stream().sorted().map(Ranked::process);
    }

    private record Ranked(long figure, long id, ProcessInfo process) implements Comparable<Ranked> {
        @Override
        public int compareTo(Ranked other) {
            return figure != other.figure ? Long.compare(other.figure, figure) : Long.compare(id, other.id);
        }
    }
}
