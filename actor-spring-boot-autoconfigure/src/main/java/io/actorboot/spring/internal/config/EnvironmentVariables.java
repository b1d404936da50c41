package io.actorboot.spring.internal.config;

import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Applies the environment variables that begin with {@code ACTOR_}, and warns about those that match no property.
 *
 * <p>In a variable's name, an underscore stands for a dot or for a dash. Boot tells which by looking up the keys that
 * it knows, so it cannot find a name of the user's own, as in {@code ACTOR_COMPONENTS_ORDER_BOOK_POOL_SIZE}. This class
 * matches the words against {@link ActorProperties} instead, and adds each variable under its property's name.
 */
public final class EnvironmentVariables {

    static final String SOURCE = "actorEnvironmentVariables";

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Node");
    private static final String PREFIX = "ACTOR_";

    private EnvironmentVariables() {}

    public static void apply(ConfigurableEnvironment environment, Declarations code) {
        environment.getPropertySources().stream()
                .filter(SystemEnvironmentPropertySource.class::isInstance)
                .map(SystemEnvironmentPropertySource.class::cast)
                .toList()
                .forEach(variables -> apply(environment, variables, code));
    }

    private static void apply(
            ConfigurableEnvironment environment, SystemEnvironmentPropertySource variables, Declarations code) {
        Map<String, String> keys = new TreeMap<>();
        Map<String, Object> properties = new LinkedHashMap<>();
        new TreeMap<>(variables.getSource()).forEach((variable, value) -> {
            String key = variable.startsWith(PREFIX) ? keyOf(variable) : null;
            if (key != null && !String.valueOf(value).isBlank()) {
                keys.put(variable, key);
                properties.put(key, value);
            } else if (key == null && variable.startsWith(PREFIX) && !isPlaceholder(environment, variable)) {
                LOG.warn("The environment variable {} is ignored, because it matches no property", variable);
            }
        });
        keys.forEach((variable, key) -> {
            String[] parts = key.split("\\.", -1);
            String missing = parts.length < 3 ? null : missingKind(parts[1], parts[2], properties, environment, code);
            if (missing != null) {
                LOG.warn(
                        "The environment variable {} is ignored, because no {} is called '{}'",
                        variable,
                        missing,
                        parts[2]);
                keys.put(variable, "");
            }
        });
        properties.keySet().retainAll(keys.values());
        if (!properties.isEmpty()) {
            environment
                    .getPropertySources()
                    .addBefore(
                            variables.getName(), new MapPropertySource(SOURCE + "-" + variables.getName(), properties));
        }
    }

    /** Returns the kind of thing that a variable configures, if nothing of that kind has the name. */
    private static @Nullable String missingKind(
            String group, String name, Map<String, Object> variables, Environment environment, Declarations code) {
        String entry = "actor." + group + "." + name;
        Predicate<String> isSet = property -> variables.keySet().stream()
                        .anyMatch(key -> key.equals(entry + property) || key.startsWith(entry + property + "["))
                || hasKeyOrBelow(environment, entry + property);
        return switch (group) {
            case "components" -> code.isComponent().test(name) ? null : "component";
            case "cron" ->
                code.isJob().test(name) || (isSet.test(".target") && isSet.test(".schedule")) ? null : "cron job";
            case "applications" -> isSet.test(".members") ? null : "application under actor.applications";
            // Boot itself applies a variable whose name has one word.
            case "supervisors" ->
                !name.contains("-")
                                || isSet.test("")
                                || isSet.test(".children")
                                || code.needsSupervisor().test(name)
                        ? null
                        : "supervisor under actor.supervisors";
            default -> null;
        };
    }

    private static boolean hasKeyOrBelow(Environment environment, String key) {
        ConfigurationPropertyName name = ConfigurationPropertyName.of(key);
        return StreamSupport.stream(
                        ConfigurationPropertySources.get(environment).spliterator(), false)
                .anyMatch(source -> source.getConfigurationProperty(name) != null
                        || (!(source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource)
                                && source.containsDescendantOf(name) == ConfigurationPropertyState.PRESENT));
    }

    private static boolean isPlaceholder(ConfigurableEnvironment environment, String variable) {
        return environment.getPropertySources().stream()
                .flatMap(source -> source instanceof EnumerablePropertySource<?> listed
                        ? Stream.of(listed.getPropertyNames()).map(name -> String.valueOf(listed.getProperty(name)))
                        : Stream.empty())
                .anyMatch(value -> value.contains("${" + variable + "}") || value.contains("${" + variable + ":"));
    }

    /** Returns the property that the variable stands for, or null if there is none. */
    static @Nullable String keyOf(String variable) {
        List<String> words = Stream.of(variable.toLowerCase(Locale.ROOT).split("_", -1))
                .skip(1)
                .filter(word -> !word.isEmpty())
                .toList();
        String rest = words.size() <= 32 && words.stream().allMatch(word -> word.matches("[a-z0-9][a-z0-9-]*"))
                ? match(ResolvableType.forClass(ActorProperties.class), words)
                : null;
        return rest == null ? null : "actor" + rest;
    }

    /** Returns the rest of a key below a property of this type, or null if the words do not lead to a value. */
    private static @Nullable String match(ResolvableType type, List<String> words) {
        if (type.toClass().isRecord()) {
            return matchComponent(type.toClass(), words);
        }
        if (type.toClass() == Map.class) {
            return matchEntry(type.getGeneric(1), words);
        }
        if (type.toClass() == List.class && !words.isEmpty() && words.getFirst().matches("\\d{1,9}")) {
            String rest = match(type.getGeneric(0), words.subList(1, words.size()));
            return rest == null ? null : "[" + words.getFirst() + "]" + rest;
        }
        return words.isEmpty() ? "" : null;
    }

    private static @Nullable String matchComponent(Class<?> record, List<String> words) {
        for (int taken = 1; taken <= words.size(); taken++) {
            String name = String.join("", words.subList(0, taken)).replace("-", "");
            for (RecordComponent component : record.getRecordComponents()) {
                String rest = component.getName().equalsIgnoreCase(name)
                        ? match(ResolvableType.forType(component.getGenericType()), words.subList(taken, words.size()))
                        : null;
                if (rest != null) {
                    return "." + DataObjectPropertyName.toDashedForm(component.getName()) + rest;
                }
            }
        }
        return null;
    }

    /** The name takes as few words as it can. In a map of texts, Boot reads each underscore as a dot. */
    private static @Nullable String matchEntry(ResolvableType value, List<String> words) {
        for (int taken = 1; taken <= words.size(); taken++) {
            String rest = match(value, words.subList(taken, words.size()));
            if (rest != null) {
                return "." + String.join(value.toClass() == String.class ? "." : "-", words.subList(0, taken)) + rest;
            }
        }
        return null;
    }

    /**
     * What the application's code says about a name.
     *
     * @param isComponent whether a component has the name
     * @param isJob whether the job of an {@code @OnCron} method has it
     * @param needsSupervisor whether a component names a supervisor of that name, and no bean declares it
     */
    public record Declarations(
            Predicate<String> isComponent, Predicate<String> isJob, Predicate<String> needsSupervisor) {}
}
