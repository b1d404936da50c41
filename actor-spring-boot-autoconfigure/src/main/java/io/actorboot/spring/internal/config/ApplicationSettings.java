package io.actorboot.spring.internal.config;

import io.actorboot.supervision.ApplicationMode;
import io.actorboot.supervision.ApplicationSpec;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** One entry of {@code actor.applications}. */
public record ApplicationSettings(
        @DefaultValue("temporary") ApplicationMode mode,
        @DefaultValue List<String> members,
        @DefaultValue List<String> dependsOn,
        @DefaultValue Map<String, String> env,
        @DefaultValue("") String version,
        @DefaultValue List<String> tags,
        @DefaultValue("100") int weight,
        @DefaultValue Map<String, String> roles,
        @DefaultValue("5s") Duration stopTimeout) {

    void check(String prefix) {
        PropertyChecks.require(
                prefix + ".members", members, names -> !names.isEmpty(), "one or more components or supervisors");
        PropertyChecks.require(prefix + ".weight", weight, n -> n >= 0, "0 or more");
        PropertyChecks.requirePositive(prefix + ".stop-timeout", stopTimeout);
    }

    /** Returns the spec without its members, dependencies and roles, whose names must first be resolved. */
    public ApplicationSpec toSpec(String name) {
        ApplicationSpec spec = ApplicationSpec.named(name)
                .withMode(mode)
                .withVersion(version)
                .withTags(tags.toArray(String[]::new))
                .withWeight(weight)
                .withStopTimeout(stopTimeout);
        for (Map.Entry<String, String> entry : env.entrySet()) {
            spec = spec.withEnv(entry.getKey(), entry.getValue());
        }
        return spec;
    }
}
