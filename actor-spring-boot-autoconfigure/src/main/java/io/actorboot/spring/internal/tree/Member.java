package io.actorboot.spring.internal.tree;

import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.supervision.SupervisorSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;

/** A component, a supervisor or an application, with its place in the tree. */
final class Member {

    final String name;
    final String description;
    final int ownOrder;

    /** An application has neither of these two. A supervisor's spec has only the children that its bean gave it. */
    final @Nullable BeanComponent component;

    final @Nullable SupervisorSpec spec;

    /** Children that its spec has, and those still to be added to it, in order. */
    final List<Member> declared = new ArrayList<>();

    final List<Member> listed = new ArrayList<>();
    final List<Member> joined = new ArrayList<>();

    @Nullable
    Member parent;

    Member(BeanComponent component) {
        this.name = component.name();
        this.description = component.definition().toString();
        this.ownOrder = component.definition().order();
        this.component = component;
        this.spec = null;
    }

    Member(String name, SupervisorSpec spec, int order) {
        this.name = name;
        this.description = "the supervisor '" + name + "'";
        this.ownOrder = order;
        this.component = null;
        this.spec = spec;
    }

    Member(String application) {
        this.name = application;
        this.description = "the application '" + application + "'";
        this.ownOrder = Ordered.LOWEST_PRECEDENCE;
        this.component = null;
        this.spec = null;
    }

    boolean isOnDemand() {
        return component != null && !component.definition().startsByItself();
    }

    /** A supervisor starts as early as the earliest of its descendants asks. Only for a tree with no cycle. */
    int order() {
        return Stream.of(declared, listed, joined)
                .flatMap(List::stream)
                .mapToInt(Member::order)
                .reduce(ownOrder, Math::min);
    }
}
