package io.actorboot.spring;

import io.actorboot.ActorContext;
import io.actorboot.cron.CronSchedule;
import io.actorboot.cron.CronTick;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a {@code void} method of a {@link Instances#ONE} or {@link Instances#ONE_PER_CLUSTER} component that runs on a
 * schedule, through the mailbox. It may take the {@link CronTick} and the {@link ActorContext}. Its job is called
 * {@code <component>-<method>}, and the properties under {@code actor.cron.<job>} override what is set here.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnCron {

    /**
     * A {@link CronSchedule}, which may have placeholders. Five fields are read as in crontab, and six as in {@code
     * @Scheduled}. {@code -} switches the job off. Without one, the method has no job of its own, and handles the ticks
     * of those that name the component as their target.
     */
    String value() default "";

    /** The time zone, such as {@code Europe/Berlin}, which may have placeholders. The default is the JVM's. */
    String zone() default "";

    /** Whether a tick is sent while the one before has not been handled. */
    boolean overlap() default true;

    /**
     * Whether only one node of a cluster sends each tick. For a {@link Instances#ONE_PER_CLUSTER} component it is so
     * anyway.
     */
    boolean oncePerCluster() default false;
}
