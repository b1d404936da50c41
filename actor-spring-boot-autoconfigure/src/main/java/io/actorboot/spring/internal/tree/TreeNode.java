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

    boolean isApplication() {
        return component == null && spec == null;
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
