package io.actorboot.spring.internal.tree;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorFactory;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentRegistrar;
import io.actorboot.spring.internal.component.Components;
import io.actorboot.spring.internal.config.Names;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Strategy;
import io.actorboot.supervision.SupervisorSpec;
import java.util.ArrayList;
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

/** Works out which supervisor has which children, and checks that they form a tree. */
final class TreePlan {

    private static final Comparator<Member> START_ORDER =
            Comparator.comparingInt(Member::order).thenComparing(member -> member.name);

    private final Map<String, Member> members = new LinkedHashMap<>();
    private final Set<Member> nestedByValue = new HashSet<>();
    private final ApplicationPlan applications;

    TreePlan(Components components, ListableBeanFactory beans) {
        components.components().forEach(component -> add(new Member(component)));
        components
                .supervisorSettings()
                .forEach((name, settings) -> add(new Member(name, settings.toSpec(), Ordered.LOWEST_PRECEDENCE)));
        for (String name : components.supervisorBeans()) {
            Order order = beans.findAnnotationOnBean(name, Order.class);
            int place = order == null ? Ordered.LOWEST_PRECEDENCE : order.value();
            add(new Member(name, beans.getBean(name, SupervisorSpec.class), place));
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

    private void add(Member member) {
        members.put(Names.canonical(member.name), member);
    }

    private Member member(String name) {
        return requireNonNull(members.get(Names.canonical(name)));
    }

    /** What a bean's spec starts under its own name is not the root's to start. */
    private void placeDeclared(Member supervisor, SupervisorSpec spec) {
        placeDeclared(supervisor, spec.strategy(), spec.children());
    }

    void placeDeclared(Member supervisor, Strategy strategy, List<ChildSpec> children) {
        for (ChildSpec child : children) {
            ActorFactory factory = child.factory().orElse(null);
            Member member = members.values().stream()
                    .filter(candidate -> factory == null
                            ? candidate.name.equals(child.name())
                                    && child.name().equals(child.factoryName().orElseThrow())
                            : candidate.spec == factory)
                    .findFirst()
                    .orElse(null);
            if (member != null) {
                adopt(supervisor, strategy, member, supervisor.declared);
                if (factory != null) {
                    nestedByValue.add(member);
                }
            } else if (factory instanceof SupervisorSpec nested) {
                placeDeclared(supervisor, nested);
            }
        }
    }

    void placeListed(Member supervisor, Strategy strategy, String key, List<String> children) {
        for (String name : children) {
            Member child = members.get(Names.canonical(name));
            if (child == null) {
                throw new ActorSetupException(
                        key + " names '" + name + "', which is neither a component nor a supervisor.",
                        "Correct or remove it. The names are " + names(member -> true) + ".");
            }
            adopt(supervisor, strategy, child, supervisor.listed);
        }
    }

    private void placeJoined(BeanComponent component) {
        Member child = member(component.name());
        String property = component.settings().supervisor();
        String wanted = requireNonNullElse(property, component.definition().supervisor());
        if (wanted.isEmpty() || wanted.equals(ComponentRegistrar.ROOT) || (property == null && child.parent != null)) {
            return; // a supervisor's own list overrides the annotation
        }
        Member supervisor = members.get(Names.canonical(wanted));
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

    private static void adopt(Member supervisor, Strategy strategy, Member child, List<Member> children) {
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
        children.add(child);
    }

    private static void checkNoCycle(Member start) {
        List<Member> path = new ArrayList<>();
        for (Member member = start; member != null; member = member.parent) {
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

    /** The name of a component or supervisor as it is declared, or else the name as it is given. */
    String spelt(String name) {
        Member member = members.get(Names.canonical(name));
        return member == null ? name : member.name;
    }

    List<ApplicationSpec> applications() {
        return applications.specs();
    }

    private List<String> names(Predicate<Member> wanted) {
        return members.values().stream()
                .filter(wanted)
                .map(member -> member.name)
                .sorted()
                .toList();
    }

    /** Each supervisor, complete with its children, to be registered as a factory under its name. */
    Map<String, SupervisorSpec> supervisors() {
        Map<String, SupervisorSpec> specs = new LinkedHashMap<>();
        for (Member member : members.values()) {
            if (member.spec != null) {
                specs.put(member.name, withChildren(member, member.spec));
            }
        }
        return specs;
    }

    private static SupervisorSpec withChildren(Member supervisor, SupervisorSpec bare) {
        SupervisorSpec spec = bare;
        for (Member child : Stream.concat(
                        supervisor.listed.stream(), supervisor.joined.stream().sorted(START_ORDER))
                .toList()) {
            spec = withChild(spec, supervisor.description, child);
        }
        return spec;
    }

    private static SupervisorSpec withChild(SupervisorSpec spec, String supervisor, Member child) {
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
