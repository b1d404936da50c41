package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One request to the endpoint, as it can also go to another node.
 *
 * @param path what follows the endpoint's own path
 * @param parameters those that are set
 * @param mayShowValues whether the endpoint that took the request would show them to this user
 * @param operator who asks, for the log
 */
record Query(List<String> path, Map<String, String> parameters, boolean mayShowValues, String operator) {

    /** From names and values in turn. */
    static Map<String, String> parametersOf(@Nullable String... pairs) {
        Map<String, String> parameters = new HashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            String value = pairs[i + 1];
            if (value != null) {
                parameters.put(requireNonNull(pairs[i]), value);
            }
        }
        return parameters;
    }

    @Nullable
    String get(String parameter) {
        return parameters.get(parameter);
    }
}
