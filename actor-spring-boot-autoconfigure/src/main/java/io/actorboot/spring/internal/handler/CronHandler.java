package io.actorboot.spring.internal.handler;

import org.springframework.boot.context.properties.bind.DataObjectPropertyName;

/**
 * An {@code @OnCron} method that has a job of its own, with its placeholders resolved.
 *
 * @param handler the method
 * @param schedule its expression, or {@link #OFF}
 * @param zone its time zone, or an empty text
 * @param overlap whether its runs may overlap
 * @param oncePerCluster whether only one node runs it each time
 */
public record CronHandler(Handler handler, String schedule, String zone, boolean overlap, boolean oncePerCluster) {

    public static final String OFF = "-";

    /** The name of its job. */
    public String jobOf(String component) {
        return component + "-"
                + DataObjectPropertyName.toDashedForm(handler.method().getName());
    }
}
