package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One request to the endpoint, in a form that can also be sent to another node.
 *
 * @param path the segments after the endpoint's own path
 * @param parameters the parameters that are set
 * @param mayShowValues whether the endpoint that received the request would show values to this user
 * @param operator who made the request, for the log
 */
public record EndpointRequest(
        List<String> path, Map<String, String> parameters, boolean mayShowValues, String operator) {

    /** Builds the parameters from alternating names and values, and leaves out null values. */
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

    public @Nullable String get(String parameter) {
        return parameters.get(parameter);
    }
}
