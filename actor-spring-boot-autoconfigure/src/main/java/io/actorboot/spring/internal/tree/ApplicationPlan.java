package io.actorboot.spring.internal.tree;

import io.actorboot.SpawnOptions;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.config.ApplicationSettings;
import io.actorboot.spring.internal.config.PropertyNames;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Strategy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.beans.factory.ListableBeanFactory;

/** Works out the applications from {@code ApplicationSpec} beans and {@code actor.applications}. */
final class ApplicationPlan {

    private final TreePlan tree;
    private final Map<String, String> names = new HashMap<>();
    private final List<ApplicationSpec> specs = new ArrayList<>();

    /** Also places the applications' members in the tree, so that the root supervisor does not start them. */
    ApplicationPlan(TreePlan tree, ComponentCatalog components, ListableBeanFactory beans) {
        this.tree = tree;
        List<ApplicationSpec> fromBeans = beans.getBeanProvider(ApplicationSpec.class)
                .orderedStream()
                .filter(beans.getBeansOfType(ApplicationSpec.class)::containsValue) // skips a parent context's
                .toList();
        Stream.concat(fromBeans.stream().map(ApplicationSpec::name), components.applicationSettings().keySet().stream())
                .forEach(this::claim);
        for (ApplicationSpec spec : fromBeans) {
            tree.placeDeclared(new TreeNode(spec.name()), Strategy.ONE_FOR_ONE, spec.members());
            specs.add(spec);
        }
        components.applicationSettings().forEach((name, settings) -> specs.add(ofProperties(name, settings)));
    }

    private void claim(String name) {
        if (names.putIfAbsent(PropertyNames.canonical(name), name) != null) {
            throw new ActorSetupException(
                    "The application '" + name + "' is declared twice.",
                    "Declare it once: as an ApplicationSpec bean, or under actor.applications.");
        }
    }

    private ApplicationSpec ofProperties(String name, ApplicationSettings settings) {
        String prefix = "actor.applications." + name;
        TreeNode application = new TreeNode(name);
        tree.placeListed(application, Strategy.ONE_FOR_ONE, prefix + ".members", settings.members());
        try {
            String[] dependsOn = settings.dependsOn().stream()
                    .map(other -> names.getOrDefault(PropertyNames.canonical(other), other))
                    .toArray(String[]::new);
            ApplicationSpec spec = settings.toSpec(name).withDependsOn(dependsOn);
            for (TreeNode member : application.listed) {
                SpawnOptions options = member.component == null
                        ? SpawnOptions.defaults()
                        : member.component.complete(SpawnOptions.defaults());
                spec = spec.withMember(ChildSpec.of(member.name).withOptions(options));
            }
            for (Map.Entry<String, String> role : settings.roles().entrySet()) {
                spec = spec.withRole(role.getKey(), tree.declaredName(role.getValue()));
            }
            return spec;
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(prefix + " is not valid: " + e.getMessage(), "Correct it.", e);
        }
    }

    List<ApplicationSpec> specs() {
        return List.copyOf(specs);
    }
}
