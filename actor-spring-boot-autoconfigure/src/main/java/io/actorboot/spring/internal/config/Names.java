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
public final class Names {

    private Names() {}

    /** The form in which names are compared: case and punctuation do not count, as environment variables lose them. */
    public static String canonical(String name) {
        String composed = Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
        String letters = composed.replaceAll("[^\\p{L}\\p{N}]", "");
        return letters.isEmpty() ? composed : letters;
    }

    /**
     * Gives the entries of a bound map the names that the user wrote. Boot's binder drops every character of a key that
     * is not ASCII, unless the key is in brackets.
     *
     * @param groups whether the entries have keys of their own, and so one name may be spelt in several ways
     */
    public static <T> Map<String, T> respell(
            Environment environment, String prefix, Map<String, T> bound, boolean groups) {
        Map<String, String> written = writtenNames(environment, prefix, groups);
        Map<String, String> chosen = new HashMap<>();
        Map<String, T> respelt = new TreeMap<>();
        // A spelling from a file goes before that of an environment variable, which has lost its case and dashes.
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

    /** Refuses names that the binder would mix up. Call it before binding, whose own error would not name them. */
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
        return sources.flatMap(source -> source instanceof EnumerablePropertySource<?> listed
                        ? Arrays.stream(listed.getPropertyNames())
                        : Stream.empty())
                .filter(key -> key.startsWith(prefix) && !key.startsWith("[", prefix.length()))
                .map(key -> key.substring(prefix.length()));
    }
}
