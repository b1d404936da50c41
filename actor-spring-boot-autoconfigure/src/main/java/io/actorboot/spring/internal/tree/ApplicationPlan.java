package io.actorboot.spring.internal.tree;

import io.actorboot.SpawnOptions;
import io.actorboot.spring.internal.component.Components;
import io.actorboot.spring.internal.config.ApplicationSettings;
import io.actorboot.spring.internal.config.Names;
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

    /** Also takes their members out of the root's care. */
    ApplicationPlan(TreePlan tree, Components components, ListableBeanFactory beans) {
        this.tree = tree;
        List<ApplicationSpec> fromBeans = beans.getBeanProvider(ApplicationSpec.class)
                .orderedStream()
                .filter(beans.getBeansOfType(ApplicationSpec.class)::containsValue) // not a parent context's
                .toList();
        Stream.concat(fromBeans.stream().map(ApplicationSpec::name), components.applicationSettings().keySet().stream())
                .forEach(this::claim);
        for (ApplicationSpec spec : fromBeans) {
            tree.placeDeclared(new Member(spec.name()), Strategy.ONE_FOR_ONE, spec.members());
            specs.add(spec);
        }
        components.applicationSettings().forEach((name, settings) -> specs.add(ofProperties(name, settings)));
    }

    private void claim(String name) {
        if (names.putIfAbsent(Names.canonical(name), name) != null) {
            throw new ActorSetupException(
                    "The application '" + name + "' is declared twice.",
                    "Declare it once: as an ApplicationSpec bean, or under actor.applications.");
        }
    }

    private ApplicationSpec ofProperties(String name, ApplicationSettings settings) {
        String prefix = "actor.applications." + name;
        Member application = new Member(name);
        tree.placeListed(application, Strategy.ONE_FOR_ONE, prefix + ".members", settings.members());
        try {
            String[] dependsOn = settings.dependsOn().stream()
                    .map(other -> names.getOrDefault(Names.canonical(other), other))
                    .toArray(String[]::new);
            ApplicationSpec spec = settings.toSpec(name).withDependsOn(dependsOn);
            for (Member member : application.listed) {
                SpawnOptions options = member.component == null
                        ? SpawnOptions.defaults()
                        : member.component.complete(SpawnOptions.defaults());
                spec = spec.withMember(ChildSpec.of(member.name).withOptions(options));
            }
            for (Map.Entry<String, String> role : settings.roles().entrySet()) {
                spec = spec.withRole(role.getKey(), tree.spelt(role.getValue()));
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
