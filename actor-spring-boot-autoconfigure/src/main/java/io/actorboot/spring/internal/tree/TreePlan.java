package io.actorboot.spring.internal.tree;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorFactory;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.component.ComponentRegistrar;
import io.actorboot.spring.internal.config.PropertyNames;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Strategy;
import io.actorboot.supervision.SupervisorSpec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.util.StringUtils;

/**
 * Works out which supervisor has which children, and checks that they form a tree.
 *
 * <p>A child gets its parent in one of three ways: a spec bean declares it, a property lists it, or the child names its
 * supervisor. Whatever has no parent after that becomes a child of the root, unless it is started on demand.
 */
final class TreePlan {

    private static final Comparator<TreeNode> START_ORDER =
            Comparator.comparingInt(TreeNode::order).thenComparing(member -> member.name);

    private final Map<String, TreeNode> members = new LinkedHashMap<>();
    private final Set<TreeNode> nestedByValue = new HashSet<>();
    private final ApplicationPlan applications;

    TreePlan(ComponentCatalog components, ListableBeanFactory beans) {
        components.components().forEach(component -> add(new TreeNode(component)));
        components
                .supervisorSettings()
                .forEach((name, settings) -> add(new TreeNode(name, settings.toSpec(), Ordered.LOWEST_PRECEDENCE)));
        for (String name : components.supervisorBeans()) {
            Order order = beans.findAnnotationOnBean(name, Order.class);
            int place = order == null ? Ordered.LOWEST_PRECEDENCE : order.value();
            add(new TreeNode(name, beans.getBean(name, SupervisorSpec.class), place));
        }

        components.supervisorBeans().forEach(name -> placeDeclared(member(name), requireNonNull(member(name).spec)));
        components
                .supervisorSettings()
                .forEach((name, settings) -> placeListed(
                        member(name),
                        settings.strategy(),
                        "actor.supervisors." + name + ".children",
                        settings.children()));
        applications = new ApplicationPlan(this, components, beans);
        components.components().forEach(this::placeJoined);
        members.values().forEach(TreePlan::checkNoCycle);
    }

    private void add(TreeNode member) {
        members.put(PropertyNames.canonical(member.name), member);
    }

    private TreeNode member(String name) {
        return requireNonNull(members.get(PropertyNames.canonical(name)));
    }

    /** A component or supervisor that a spec bean starts under its own name is not also started by the root. */
    private void placeDeclared(TreeNode supervisor, SupervisorSpec spec) {
        placeDeclared(supervisor, spec.strategy(), spec.children());
    }

    void placeDeclared(TreeNode supervisor, Strategy strategy, List<ChildSpec> children) {
        placeDeclared(supervisor, strategy, children, List.of());
    }

    private void placeDeclared(TreeNode supervisor, Strategy strategy, List<ChildSpec> children, List<String> nesting) {
        for (ChildSpec child : children) {
            List<String> path =
                    Stream.concat(nesting.stream(), Stream.of(child.name())).toList();
            ActorFactory factory = child.factory().orElse(null);
            TreeNode member = members.values().stream()
                    .filter(candidate -> factory == null
                            ? candidate.name.equals(child.name())
                                    && child.name().equals(child.factoryName().orElseThrow())
                            : candidate.spec == factory)
                    .findFirst()
                    .orElse(null);
            if (member != null) {
                adopt(supervisor, strategy, member, supervisor.declared);
                member.declaredAs = path;

                if (factory != null) {
                    nestedByValue.add(member);
                }
            } else if (factory instanceof SupervisorSpec nested) {
                placeDeclared(supervisor, nested.strategy(), nested.children(), path);
            }
        }
    }

    void placeListed(TreeNode supervisor, Strategy strategy, String key, List<String> children) {
        for (String name : children) {
            TreeNode child = members.get(PropertyNames.canonical(name));
            if (child == null) {
                throw new ActorSetupException(
                        key + " names '" + name + "', which is neither a component nor a supervisor.",
                        "Correct or remove it. The names are " + names(member -> true) + ".");
            }
            adopt(supervisor, strategy, child, supervisor.listed);
        }
    }

    private void placeJoined(BeanComponent component) {
        TreeNode child = member(component.name());
        String property = component.settings().supervisor();
        String wanted = requireNonNullElse(property, component.definition().supervisor());
        if (wanted.isEmpty() || wanted.equals(ComponentRegistrar.ROOT) || (property == null && child.parent != null)) {
            return; // a supervisor's own list overrides the annotation
        }
        TreeNode supervisor = members.get(PropertyNames.canonical(wanted));
        if (supervisor == null || supervisor.spec == null) {
            String source = property == null ? "Its @ActorComponent" : "actor.components." + child.name + ".supervisor";
            throw new ActorSetupException(
                    StringUtils.capitalize(child.description) + " has an unknown supervisor. " + source + " names '"
                            + wanted + "'.",
                    "Declare actor.supervisors." + wanted
                            + ".strategy or a SupervisorSpec bean of that name, or choose from "
                            + names(member -> member.spec != null) + ".");
        }
        if (nestedByValue.contains(supervisor)) {
            throw new ActorSetupException(
                    StringUtils.capitalize(child.description) + " cannot join '" + wanted
                            + "', whose spec is part of another.",
                    "Nest that supervisor by name, with ChildSpec.of(\"" + supervisor.name + "\").");
        }
        if (child.parent != supervisor) {
            adopt(supervisor, supervisor.spec.strategy(), child, supervisor.joined);
        }
    }

    private static void adopt(TreeNode supervisor, Strategy strategy, TreeNode child, List<TreeNode> children) {
        boolean template = strategy == Strategy.SIMPLE_ONE_FOR_ONE;
        if (child.component != null
                && template != child.isOnDemand()
                && (template || children != supervisor.declared)) {
            throw new ActorSetupException(
                    StringUtils.capitalize(child.description) + " does not fit " + supervisor.description
                            + (supervisor.spec == null ? "." : ", which is " + strategy + "."),
                    "Use instances = ON_DEMAND under simple-one-for-one, and instances = ONE or "
                            + "PER_KEY anywhere else.");
        }
        if (child.parent != null && (!child.isOnDemand() || children.contains(child))) {
            throw new ActorSetupException(
                    StringUtils.capitalize(child.description) + " is a child of '" + child.parent.name
                            + "' and again of '" + supervisor.name + "'.",
                    "Name it once.");
        }
        child.parent = supervisor;
        child.isTemplate = template;
        children.add(child);
    }

    private static void checkNoCycle(TreeNode start) {
        List<TreeNode> path = new ArrayList<>();
        for (TreeNode member = start; member != null; member = member.parent) {
            if (path.contains(member)) {
                String cycle = path.subList(path.indexOf(member), path.size()).reversed().stream()
                        .map(step -> step.name)
                        .collect(Collectors.joining(" -> ", member.name + " -> ", ""));
                throw new ActorSetupException(
                        "The supervisors form a cycle: " + cycle + ".",
                        "Remove one of them from the other's children.");
            }
            path.add(member);
        }
    }

    /** Returns the declared spelling of a component's or supervisor's name. An unknown name is returned as it is. */
    String declaredName(String name) {
        TreeNode member = members.get(PropertyNames.canonical(name));
        return member == null ? name : member.name;
    }

    Collection<TreeNode> members() {
        return members.values();
    }

    List<ApplicationSpec> applications() {
        return applications.specs();
    }

    private List<String> names(Predicate<TreeNode> wanted) {
        return members.values().stream()
                .filter(wanted)
                .map(member -> member.name)
                .sorted()
                .toList();
    }

    /** Returns each supervisor with all its children, to be registered as a factory under its name. */
    Map<String, SupervisorSpec> supervisors() {
        Map<String, SupervisorSpec> specs = new LinkedHashMap<>();
        for (TreeNode member : members.values()) {
            if (member.spec != null) {
                specs.put(member.name, withChildren(member, member.spec));
            }
        }
        return specs;
    }

    private static SupervisorSpec withChildren(TreeNode supervisor, SupervisorSpec bare) {
        SupervisorSpec spec = bare;
        for (TreeNode child : Stream.concat(
                        supervisor.listed.stream(), supervisor.joined.stream().sorted(START_ORDER))
                .toList()) {
            spec = withChild(spec, supervisor.description, child);
        }
        return spec;
    }

    private static SupervisorSpec withChild(SupervisorSpec spec, String supervisor, TreeNode child) {
        ChildSpec plain = ChildSpec.of(child.name);
        try {
            return spec.withChild(child.component == null ? plain : child.component.complete(plain));
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(
                    StringUtils.capitalize(child.description) + " does not fit " + supervisor + ": " + e.getMessage(),
                    "Change actor.components." + child.name + " or the supervisor.",
                    e);
        }
    }

    List<ChildSpec> rootChildren() {
        return members.values().stream()
                .filter(member -> member.parent == null && !member.isOnDemand())
                .sorted(START_ORDER)
                .map(member -> withChild(SupervisorSpec.oneForOne(), "the root", member)
                        .children()
                        .getFirst())
                .toList();
    }
}
