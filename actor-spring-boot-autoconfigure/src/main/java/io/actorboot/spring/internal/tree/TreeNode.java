package io.actorboot.spring.internal.tree;

import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.supervision.SupervisorSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;

/** A component, a supervisor or an application, with its place in the supervision tree. */
final class TreeNode {

    final String name;
    final String description;
    final int ownOrder;

    /**
     * An application has neither a component nor a spec. A supervisor's spec has only the children that its bean
     * declares.
     */
    final @Nullable BeanComponent component;

    final @Nullable SupervisorSpec spec;

    /**
     * The children, in order. The declared children are in the spec already. The listed children are named by a
     * property, and the joined children name this supervisor themselves. Both are still to be added to the spec.
     */
    final List<TreeNode> declared = new ArrayList<>();

    final List<TreeNode> listed = new ArrayList<>();
    final List<TreeNode> joined = new ArrayList<>();

    @Nullable
    TreeNode parent;

    /** If a spec declares this node: the names of the spec's nested supervisors above it, and then its name there. */
    List<String> declaredAs = List.of();

    /** Whether its supervisor is simple-one-for-one, and so starts it only on request. */
    boolean isTemplate;

    TreeNode(BeanComponent component) {
        this.name = component.name();
        this.description = component.definition().toString();
        this.ownOrder = component.definition().order();
        this.component = component;
        this.spec = null;
    }

    TreeNode(String name, SupervisorSpec spec, int order) {
        this.name = name;
        this.description = "the supervisor '" + name + "'";
        this.ownOrder = order;
        this.component = null;
        this.spec = spec;
    }

    TreeNode(String application) {
        this.name = application;
        this.description = "the application '" + application + "'";
        this.ownOrder = Ordered.LOWEST_PRECEDENCE;
        this.component = null;
        this.spec = null;
    }

    /**
     * Returns the names of the processes from the top of the tree down to this node. An application, which comes
     * first, stands with its own name.
     */
    List<String> path() {
        List<String> above = parent == null ? List.of() : parent.path();
        return Stream.concat(above.stream(), (declaredAs.isEmpty() ? List.of(name) : declaredAs).stream())
                .toList();
    }

    TreeNode top() {
        return parent == null ? this : parent.top();
    }

    boolean isApplication() {
        return component == null && spec == null;
    }

    boolean startsWithApplication() {
        return !isOnDemand() && !isTemplate && (parent == null || parent.startsWithApplication());
    }

    boolean isOnDemand() {
        return component != null && !component.definition().startsWithApplication();
    }

    /** A supervisor's order is the lowest among itself and its descendants. The tree must have no cycle. */
    int order() {
        return Stream.of(declared, listed, joined)
                .flatMap(List::stream)
                .mapToInt(TreeNode::order)
                .reduce(ownOrder, Math::min);
    }
}
