package io.actorboot.spring.internal.handler;

import org.springframework.boot.context.properties.bind.DataObjectPropertyName;

/**
 * An {@code @OnCron} method that has its own job, with its placeholders resolved.
 *
 * @param handler the method
 * @param schedule the cron expression, or {@link #OFF}
 * @param zone the time zone, or an empty string
 * @param overlap whether runs may overlap
 * @param oncePerCluster whether each run happens on only one node
 */
public record CronHandler(Handler handler, String schedule, String zone, boolean overlap, boolean oncePerCluster) {

    public static final String OFF = "-";

    /** Returns the name of the method's job. */
    public String jobOf(String component) {
        return component + "-"
                + DataObjectPropertyName.toDashedForm(handler.method().getName());
    }
}
