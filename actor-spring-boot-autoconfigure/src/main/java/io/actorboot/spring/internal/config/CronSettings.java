package io.actorboot.spring.internal.config;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** One entry of {@code actor.cron}. Null leaves the decision to the job's {@code @OnCron}, if it has one. */
public record CronSettings(
        @Nullable String schedule,
        @Nullable String zone,
        @Nullable String target,
        @Nullable String node,
        @Nullable Boolean overlap,
        @Nullable Boolean oncePerCluster,
        @Nullable String fallback,
        @DefaultValue("true") boolean enabled) {

    public static CronSettings none() {
        return new CronSettings(null, null, null, null, null, null, null, true);
    }
}
