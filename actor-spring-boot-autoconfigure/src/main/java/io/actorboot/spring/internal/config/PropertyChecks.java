package io.actorboot.spring.internal.config;

import io.actorboot.spring.internal.setup.ActorSetupException;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Checks of property values. A value that is not set passes. */
final class PropertyChecks {

    private PropertyChecks() {}

    static <T> void require(String key, @Nullable T value, Predicate<T> valid, String rule) {
        if (value != null && !valid.test(value)) {
            Object shown = value instanceof Duration duration ? duration.toMillis() + "ms" : value;
            throw new ActorSetupException("The property " + key + " is " + shown + ".", "Set it to " + rule + ".");
        }
    }

    static void requirePositive(String key, @Nullable Duration value) {
        require(key, value, Duration::isPositive, "a positive time, such as 5s");
    }
}
