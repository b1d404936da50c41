package io.actorboot.spring.internal.actuator;

import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Parses a request's parameters. Spring Boot's own conversion would not say what is wrong with a value. */
public final class RequestParameters {

    private RequestParameters() {}

    static <E extends Enum<E>> @Nullable E choice(String parameter, @Nullable String given, E[] options) {
        return StringUtils.hasLength(given) ? required(parameter, given, options) : null;
    }

    public static <E extends Enum<E>> E required(String parameter, @Nullable String given, E[] options) {
        return Arrays.stream(options)
                .filter(option -> spelling(option).equalsIgnoreCase(given))
                .findFirst()
                .orElseThrow(() -> new EndpointException(parameter + " must be one of "
                        + Arrays.stream(options)
                                .map(RequestParameters::spelling)
                                .toList() + "."));
    }

    static String spelling(Enum<?> option) {
        return option.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static int number(String parameter, @Nullable String given, int min, int max, int otherwise) {
        if (!StringUtils.hasLength(given)) {
            return otherwise;
        }
        int value = given.matches("[0-9]{1,9}") ? Integer.parseInt(given) : -1;
        if (value < min || value > max) {
            throw new EndpointException(parameter + " must be a whole number from " + min + " to " + max + ".");
        }
        return value;
    }

    static boolean flag(String parameter, @Nullable String given) {
        if (given != null && !given.equals("true") && !given.equals("false")) {
            throw new EndpointException(parameter + " must be true or false.");
        }
        return "true".equals(given);
    }
}
