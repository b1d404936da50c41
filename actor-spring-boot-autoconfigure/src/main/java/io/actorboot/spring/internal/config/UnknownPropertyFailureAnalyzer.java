package io.actorboot.spring.internal.config;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.Order;

/** Reports an unknown {@code actor} key, and lists the valid keys at the same level. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class UnknownPropertyFailureAnalyzer extends AbstractFailureAnalyzer<UnboundConfigurationPropertiesException> {

    private static final ConfigurationPropertyName PREFIX = ConfigurationPropertyName.of("actor");

    @Override
    protected @Nullable FailureAnalysis analyze(Throwable rootFailure, UnboundConfigurationPropertiesException cause) {
        List<ConfigurationProperty> unknown = cause.getUnboundProperties().stream()
                .filter(property -> PREFIX.isAncestorOf(property.getName()))
                .toList();
        if (unknown.isEmpty()) {
            return null;
        }
        String problem = unknown.stream()
                .map(UnknownPropertyFailureAnalyzer::problemWith)
                .collect(Collectors.joining("\n"));
        String action = unknown.stream()
                .map(property -> siblingKeys(property.getName()))
                .distinct()
                .collect(Collectors.joining("\n"));
        return new FailureAnalysis(problem, "Correct or remove it.\n" + action, cause);
    }

    /** The binder also reports a known key as unbound if its value is empty. */
    private static String problemWith(ConfigurationProperty property) {
        String fault = String.valueOf(property.getValue()).isBlank() ? " has no value (" : " does not exist (";
        return "The property " + property.getName() + fault + property.getOrigin() + ").";
    }

    /** Follows the name through the nested settings records as far as it matches, and lists the keys there. */
    private static String siblingKeys(ConfigurationPropertyName name) {
        Class<?> group = ActorProperties.class;
        int known = 1;
        while (known < name.getNumberOfElements()) {
            String element = name.getElement(known, ConfigurationPropertyName.Form.UNIFORM);
            ResolvableType type = Arrays.stream(group.getRecordComponents())
                    .filter(component -> component.getName().equalsIgnoreCase(element))
                    .map(component -> ResolvableType.forType(component.getGenericType()))
                    .findFirst()
                    .orElse(ResolvableType.NONE);
            boolean named = type.toClass() == Map.class || type.toClass() == List.class;
            Class<?> next =
                    named ? type.getGeneric(type.getGenerics().length - 1).toClass() : type.toClass();
            if (!next.isRecord()) {
                break;
            }
            group = next;
            known += named ? 2 : 1;
        }
        String keys = Arrays.stream(group.getRecordComponents())
                .map(component -> DataObjectPropertyName.toDashedForm(component.getName()))
                .collect(Collectors.joining(", "));
        return "The keys under " + name.chop(known) + " are: " + keys + ".";
    }
}
