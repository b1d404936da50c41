package io.actorboot.spring.internal.tree;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.spi.StartChild;
import io.actorboot.spi.inspect.ActorHistory;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spring.internal.component.ComponentRegistrar;
import io.actorboot.supervision.Strategy;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the declared components and supervisors that should have a process and have none, and starts them. */
public final class AbsentComponents {

    private final ActorNode node;
    private final NodeInspector inspector;
    private final Map<String, TreeNode> byName = new TreeMap<>();

    AbsentComponents(ActorNode node, Collection<TreeNode> declared) {
        this.node = node;
        this.inspector = NodeInspector.of(node);
        declared.stream().filter(AbsentComponents::startsWithApplication).forEach(each -> byName.put(each.name, each));
    }

    /** The children of a simple-one-for-one supervisor are only templates. */
    private static boolean startsWithApplication(TreeNode member) {
        TreeNode parent = member.parent;
        if (member.isOnDemand() || parent == null) {
            return !member.isOnDemand();
        }
        return (parent.spec == null || parent.spec.strategy() != Strategy.SIMPLE_ONE_FOR_ONE)
                && startsWithApplication(parent);
    }

    public List<Absent> list() {
        return byName.values().stream()
                .filter(this::isAbsent)
                .filter(member -> member.component != null || history(member).isPresent())
                .map(member -> new Absent(
                        member.name,
                        inspector.waitingFor(node.ref(member.name)),
                        topmostAbsent(member).name,
                        history(member).orElse(null)))
                .toList();
    }

    private Optional<ActorHistory> history(TreeNode member) {
        return inspector.history(member.name, null);
    }

    private boolean isAbsent(TreeNode member) {
        return member.isApplication()
                ? membersOf(member).isEmpty()
                : inspector.process(node.ref(member.name).address()).isEmpty();
    }

    private Collection<ActorRef> membersOf(TreeNode application) {
        return node.applications()
                .info(application.name)
                .map(info -> info.members().values())
                .orElse(List.of());
    }

    private TreeNode topmostAbsent(TreeNode member) {
        return member.parent != null && isAbsent(member.parent) ? topmostAbsent(member.parent) : member;
    }

    /**
     * Returns the code that starts an absent component or supervisor, if the name belongs to such a component or
     * supervisor. If its own supervisor or application has ended too, the code starts that instead. The code blocks.
     */
    public Optional<Runnable> starterOf(String name) {
        return Optional.ofNullable(byName.get(name))
                .filter(this::isAbsent)
                .map(member -> () -> start(topmostAbsent(member)));
    }

    private void start(TreeNode member) {
        if (member.isApplication()) {
            node.applications().start(member.name);
        } else {
            parentOf(member).call(new StartChild(member.name), Object.class);
        }
    }

    private ActorRef parentOf(TreeNode member) {
        TreeNode parent = member.parent;
        if (parent == null || !parent.isApplication()) {
            return node.ref(parent == null ? ComponentRegistrar.ROOT : parent.name);
        }
        // The process of an application has no name, and is found as the parent of another member.
        return membersOf(parent).stream()
                .flatMap(sibling -> inspector.process(sibling.address()).stream())
                .flatMap(sibling -> Stream.ofNullable(sibling.details().parent()))
                .map(node::ref)
                .findFirst()
                .orElseThrow(() -> new ActorException("the application '" + parent.name + "' is stopping"));
    }

    /**
     * A component or a supervisor that has no process.
     *
     * @param waiting how many messages are kept for its next process
     * @param startsWith the topmost of its ancestors that have no process either, or else its own name
     */
    public record Absent(
            String name,
            int waiting,
            String startsWith,
            @Nullable ActorHistory history) {}
}
