package io.actorboot.spring.internal.actuator;

import io.actorboot.spi.inspect.ProcessInfo;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.Stream;

/** Keeps a limited number of processes with the highest scores. Among equal scores, it keeps the oldest processes. */
final class TopProcesses {

    private final PriorityQueue<Ranked> heap = new PriorityQueue<>(1, Comparator.reverseOrder());
    private final int limit;

    TopProcesses(int limit) {
        this.limit = limit;
    }

    /** Ranks by a figure. A child comes before its pool or keyed actor, if the parent's sum is no larger. */
    static long scoreOf(ProcessInfo process, long figure) {
        return 2 * figure - (figure > 0 && process.supervises() ? 1 : 0);
    }

    /** The caller passes the score, because a process's counters keep changing and the heap's order must not. */
    void offer(long score, ProcessInfo process) {
        Ranked ranked = new Ranked(score, process.id(), process);
        if (heap.size() < limit) {
            heap.add(ranked);
        } else if (ranked.compareTo(heap.element()) < 0) {
            heap.remove();
            heap.add(ranked);
        }
    }

    Stream<ProcessInfo> inOrder() {
        return heap.stream().sorted().map(Ranked::process);
    }

    private record Ranked(long figure, long id, ProcessInfo process) implements Comparable<Ranked> {
        @Override
        public int compareTo(Ranked other) {
            return figure != other.figure ? Long.compare(other.figure, figure) : Long.compare(id, other.id);
        }
    }
}
