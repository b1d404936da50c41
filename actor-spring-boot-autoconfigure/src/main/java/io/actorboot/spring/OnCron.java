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
 * Marks a method of a component that runs on a schedule. Each run is a message, called a tick, that goes through the
 * component's mailbox. The method must return {@code void}, and may take the {@link CronTick} and the
 * {@link ActorContext}. The component must be {@link Instances#ONE} or {@link Instances#ONE_PER_CLUSTER}.
 *
 * <p>The method's cron job is named {@code <component>-<method>}. The properties under {@code actor.cron.<job>}
 * override the attributes of this annotation.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnCron {

    /**
     * The cron expression, which may contain property placeholders. An expression of five fields is read as in crontab
     * (see {@link CronSchedule}). An expression of six fields is read as in {@code @Scheduled}. The value {@code -}
     * switches the job off.
     *
     * <p>If you give no expression, the method has no job of its own. The method then handles the ticks of the jobs
     * that name the component as their target, for example in {@code actor.cron.<job>.target}.
     */
    String value() default "";

    /**
     * The time zone of the schedule, such as {@code Europe/Berlin}. The value may contain property placeholders. The
     * default is the JVM's time zone.
     */
    String zone() default "";

    /** Whether a tick is sent even if the previous tick has not been handled yet. If false, such a tick is skipped. */
    boolean overlap() default true;

    /**
     * Whether only one node of a cluster runs the job each time that it is due. The job of a
     * {@link Instances#ONE_PER_CLUSTER} component runs on only one node, even if this attribute is false.
     */
    boolean oncePerCluster() default false;
}
