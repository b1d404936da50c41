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

/**
 * The tree of parents and children. If a process has many children, the report shows the most interesting children and
 * counts the others.
 */
public record TreeReport(List<Branch> roots, long more) implements OperationResponseBody {

    private static final int MAX_NAMED = 200;
    private static final int MAX_NAMELESS = 10;
    private static final int MAX_SHOWN = 2_000;
    private static final int MAX_DEPTH = 20;

    static TreeReport of(NodeInspector node) {
        Map<Long, ChildSelection> childrenByParent = new HashMap<>();
        node.forEachProcess(process -> childrenByParent
                .computeIfAbsent(process.parentId(), parent -> new ChildSelection())
                .add(process));

        // Go level by level, so that the deepest processes are left out when the limit is reached.
        Map<Long, List<ProcessInfo>> shown = new HashMap<>();
        List<Long> parents = List.of(0L);
        int remaining = MAX_SHOWN;
        for (int depth = 0; depth < MAX_DEPTH; depth++) {
            List<Long> next = new ArrayList<>();
            for (Long parent : parents) {
                ChildSelection selection = childrenByParent.get(parent);
                List<ProcessInfo> children = selection == null ? List.of() : selection.chosen(remaining);
                remaining -= children.size();
                shown.put(parent, children);
                children.forEach(child -> next.add(child.id()));
            }
            parents = next;
        }
        return subtreeOf(0, childrenByParent, shown);
    }

    private static TreeReport subtreeOf(
            long parent, Map<Long, ChildSelection> childrenByParent, Map<Long, List<ProcessInfo>> shown) {
        List<Branch> branches = new ArrayList<>();
        for (ProcessInfo child : shown.getOrDefault(parent, List.of())) {
            TreeReport rest = subtreeOf(child.id(), childrenByParent, shown);
            branches.add(new Branch(ProcessListing.Line.of(child), rest.roots(), rest.more()));
        }
        ChildSelection selection = childrenByParent.get(parent);
        return new TreeReport(branches, selection == null ? 0 : selection.size - branches.size());
    }

    /** A process, the children that are shown, and how many more it has. */
    public record Branch(ProcessListing.Line process, List<Branch> children, long more) {}

    private static final class ChildSelection {
        private final TopProcesses named = new TopProcesses(MAX_NAMED);
        private final TopProcesses nameless = new TopProcesses(MAX_NAMELESS);
        long size;

        void add(ProcessInfo child) {
            size++;
            (child.name() != null || child.supervises() ? named : nameless).offer(interestOf(child), child);
        }

        private static long interestOf(ProcessInfo process) {
            boolean halted = process.isStalled() || process.state() == ProcessState.PAUSED;
            return (halted ? 1L << 40 : 0) + ((long) process.restarts() << 10) + process.mailboxSize();
        }

        List<ProcessInfo> chosen(int remaining) {
            return Stream.concat(named.inOrder(), nameless.inOrder())
                    .limit(remaining)
                    .sorted(Comparator.comparingLong(ProcessInfo::id))
                    .toList();
        }
    }
}
