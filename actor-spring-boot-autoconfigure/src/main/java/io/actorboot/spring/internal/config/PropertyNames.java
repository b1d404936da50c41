package io.actorboot.spring.internal.config;

import static java.util.Objects.requireNonNull;

import io.actorboot.spring.internal.setup.ActorSetupException;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;

/** Names of components and supervisors as they appear in properties. */
public final class PropertyNames {

    private PropertyNames() {}

    /**
     * Returns the form in which names are compared. Case and punctuation are ignored, because environment variables
     * lose them.
     */
    public static String canonical(String name) {
        String composed = Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
        String letters = composed.replaceAll("[^\\p{L}\\p{N}]", "");
        return letters.isEmpty() ? composed : letters;
    }

    /**
     * Restores the keys of a bound map to the names that the user wrote. Spring Boot's binder drops every non-ASCII
     * character of a key, unless the key is in brackets.
     *
     * @param groups whether each entry has nested keys, in which case one name may be spelt in several ways
     */
    public static <T> Map<String, T> restoreSpelling(
            Environment environment, String prefix, Map<String, T> bound, boolean groups) {
        Map<String, String> written = writtenNames(environment, prefix, groups);
        Map<String, String> chosen = new HashMap<>();
        Map<String, T> respelt = new TreeMap<>();
        // Prefer the spelling from a file, because an environment variable has lost its case and its dashes.
        bound.keySet().stream()
                .sorted(Comparator.comparing((String key) -> written.containsKey(key))
                        .thenComparingInt(String::length)
                        .reversed())
                .forEach(key -> {
                    String name = written.getOrDefault(key, key);
                    if (!groups || chosen.putIfAbsent(canonical(name), name) == null) {
                        respelt.put(name, requireNonNull(bound.get(key)));
                    }
                });
        return respelt;
    }

    /**
     * Refuses names that the binder would confuse. Call this before binding, because the binder's error would not name
     * them.
     */
    public static void checkReadable(Environment environment) {
        writtenNames(environment, "actor.supervisors", true);
        writtenNames(environment, "actor.components", true);
        writtenNames(environment, "actor.applications", true);
        writtenNames(environment, "actor.cron", true);
        writtenNames(environment, "actor.node.env", false);
    }

    private static Map<String, String> writtenNames(Environment environment, String prefix, boolean groups) {
        Map<String, String> byBoundKey = new HashMap<>();
        keysUnder(environment, prefix + ".").forEach(rest -> {
            String name = groups ? rest.split("[.\\[]", 2)[0] : rest;
            if (groups && name.equals(rest)) {
                throw new ActorSetupException(
                        prefix + "." + name + " has no keys under it.",
                        "Give it at least one, such as a supervisor's strategy or a component's "
                                + "restart, or remove it.");
            }
            String key = name.replaceAll("[^\\w.-]", "");
            String other = byBoundKey.putIfAbsent(key, name);
            if (!name.isEmpty() && (key.replaceAll("[_.-]", "").isEmpty() || (other != null && !other.equals(name)))) {
                throw new ActorSetupException(
                        "Spring Boot cannot tell the name in " + prefix + "." + name
                                + " from others, because it reads only the ASCII letters and digits of a key.",
                        "Put the name in brackets: \"[" + name + "]\" in YAML, or " + prefix + "[" + name + "].");
            }
        });
        return byBoundKey;
    }

    private static Stream<String> keysUnder(Environment environment, String prefix) {
        Stream<PropertySource<?>> sources = environment instanceof ConfigurableEnvironment configurable
                ? configurable.getPropertySources().stream()
                : Stream.empty();
        return sources.filter(source -> !source.getName().startsWith(EnvironmentVariables.SOURCE))
                .flatMap(source -> source instanceof EnumerablePropertySource<?> listed
                        ? Arrays.stream(listed.getPropertyNames())
                        : Stream.empty())
                .filter(key -> key.startsWith(prefix) && !key.startsWith("[", prefix.length()))
                .map(key -> key.substring(prefix.length()));
    }
}
