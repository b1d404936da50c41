package io.actorboot.spring.internal.tree;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.spi.Hosting;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.StartChild;
import io.actorboot.spi.inspect.ActorHistory;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spring.internal.component.ComponentRegistrar;
import java.util.ArrayList;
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
        declared.stream()
                .filter(TreeNode::startsWithApplication)
                .forEach(each -> byName.put(each.path().getLast(), each));
    }

    public List<Absent> list() {
        List<Absent> absent = new ArrayList<>();
        byName.forEach((name, member) -> {
            if (!isRunning(name)) {
                String startsWith = member.path().get(topmostAbsent(member));
                absent.add(new Absent(
                        name,
                        inspector.waitingFor(node.ref(name)),
                        startsWith,
                        inspector.history(name, null).orElse(null)));
            } else if (lacksSingleton(member)) {
                absent.add(new Absent(
                        name,
                        inspector.waitingFor(node.ref(name)),
                        name,
                        inspector.history(name, "").orElse(null)));
            }
        });
        return absent;
    }

    private boolean isRunning(String name) {
        return inspector.process(node.ref(name).address()).isPresent();
    }

    /** A singleton's name belongs to a parent that every node has. The singleton itself has the empty key. */
    private boolean lacksSingleton(TreeNode member) {
        if (member.component == null || !member.component.definition().isOnePerCluster()) {
            return false;
        }
        List<Long> tokens = NodeSpi.of(node).hostingOf(member.name).fencingTokens();
        return tokens.stream().anyMatch(token -> token != Hosting.NOT_HERE)
                && inspector
                        .process(new Address.Key(node.ref(member.name).address(), ""))
                        .isEmpty();
    }

    private Collection<ActorRef> membersOf(String application) {
        return node.applications()
                .info(application)
                .map(info -> info.members().values())
                .orElse(List.of());
    }

    /** Returns the index, in the member's path, of the first name that has no process. */
    private int topmostAbsent(TreeNode member) {
        List<String> path = member.path();
        int index = 0;
        while (index < path.size() - 1
                && (isApplicationAt(index, member)
                        ? !membersOf(path.getFirst()).isEmpty()
                        : isRunning(path.get(index)))) {
            index++;
        }
        return index;
    }

    private static boolean isApplicationAt(int index, TreeNode member) {
        return index == 0 && member.top().isApplication();
    }

    /**
     * Returns the code that starts an absent component or supervisor, if the name belongs to such a component or
     * supervisor. If its own supervisor or application has ended too, the code starts that instead. The code blocks.
     */
    public Optional<Runnable> starterOf(String name) {
        TreeNode member = byName.get(name);
        if (member == null) {
            return Optional.empty();
        }
        return !isRunning(name)
                ? Optional.of(() -> start(member))
                : inspector
                        .process(node.ref(name).address())
                        .filter(parent -> lacksSingleton(member))
                        .map(parent -> () -> parent.ref().call(new StartChild(name), Object.class));
    }

    private void start(TreeNode member) {
        List<String> path = member.path();
        int index = topmostAbsent(member);
        if (isApplicationAt(index, member)) {
            node.applications().start(path.getFirst());
            return;
        }
        ActorRef parent = isApplicationAt(index - 1, member)
                ? processOf(path.getFirst())
                : node.ref(index == 0 ? ComponentRegistrar.ROOT : path.get(index - 1));
        parent.call(new StartChild(path.get(index)), Object.class);
    }

    /** The process of an application has no name, and is found as the parent of a member. */
    private ActorRef processOf(String application) {
        return membersOf(application).stream()
                .flatMap(member -> inspector.process(member.address()).stream())
                .flatMap(member -> Stream.ofNullable(member.details().parent()))
                .map(node::ref)
                .findFirst()
                .orElseThrow(() -> new ActorException("the application '" + application + "' is stopping"));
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
