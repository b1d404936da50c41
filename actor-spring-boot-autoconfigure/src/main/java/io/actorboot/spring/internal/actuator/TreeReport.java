package io.actorboot.spring.internal.actuator;

import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** Who has spawned whom. Of a large family it has those most worth a look, and a count of the rest. */
public record TreeReport(List<Branch> roots, long more) implements OperationResponseBody {

    private static final int MAX_NAMED = 200;
    private static final int MAX_NAMELESS = 10;
    private static final int MAX_SHOWN = 2_000;
    private static final int MAX_DEPTH = 20;

    static TreeReport of(NodeInspector node) {
        Map<Long, Family> families = new HashMap<>();
        node.forEachProcess(process -> families.computeIfAbsent(process.parentId(), parent -> new Family())
                .add(process));

        // Level by level, so that it is the deepest that are left out.
        Map<Long, List<ProcessInfo>> shown = new HashMap<>();
        List<Long> parents = List.of(0L);
        int room = MAX_SHOWN;
        for (int depth = 0; depth < MAX_DEPTH; depth++) {
            List<Long> next = new ArrayList<>();
            for (Long parent : parents) {
                Family family = families.get(parent);
                List<ProcessInfo> children = family == null ? List.of() : family.chosen(room);
                room -= children.size();
                shown.put(parent, children);
                children.forEach(child -> next.add(child.id()));
            }
            parents = next;
        }
        return below(0, families, shown);
    }

    private static TreeReport below(long parent, Map<Long, Family> families, Map<Long, List<ProcessInfo>> shown) {
        List<Branch> branches = new ArrayList<>();
        for (ProcessInfo child : shown.getOrDefault(parent, List.of())) {
            TreeReport rest = below(child.id(), families, shown);
            branches.add(new Branch(ProcessListing.Line.of(child), rest.roots(), rest.more()));
        }
        Family family = families.get(parent);
        return new TreeReport(branches, family == null ? 0 : family.size - branches.size());
    }

    /** A process, the children that are shown, and how many more it has. */
    public record Branch(ProcessListing.Line process, List<Branch> children, long more) {}

    private static final class Family {
        private final Best named = new Best(MAX_NAMED);
        private final Best nameless = new Best(MAX_NAMELESS);
        long size;

        void add(ProcessInfo child) {
            size++;
            (child.name() != null || child.supervises() ? named : nameless).offer(interestOf(child), child);
        }

        private static long interestOf(ProcessInfo process) {
            boolean halted = process.isStalled() || process.state() == ProcessState.PAUSED;
            return (halted ? 1L << 40 : 0) + ((long) process.restarts() << 10) + process.mailboxSize();
        }

        List<ProcessInfo> chosen(int room) {
            return Stream.concat(named.inOrder(), nameless.inOrder())
                    .limit(room)
                    .sorted(Comparator.comparingLong(ProcessInfo::id))
                    .toList();
        }
    }
}
