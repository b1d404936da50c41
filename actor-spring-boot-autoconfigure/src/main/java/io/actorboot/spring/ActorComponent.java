package io.actorboot.spring;

import io.actorboot.Actor;
import io.actorboot.ActorContract;
import io.actorboot.supervision.Restart;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.annotation.Scope;
import org.springframework.core.annotation.AliasFor;
import org.springframework.stereotype.Component;

/**
 * Makes a class a component, which is an actor that is also a Spring bean. Each process of the component gets a new
 * bean, and the bean is destroyed when the process ends.
 *
 * <p>To handle messages, the class can implement {@link ActorContract} interfaces, implement {@link Actor}, or have
 * methods that are annotated with {@link OnMessage} or {@link OnCall}. You can combine these three ways.
 *
 * <p>To use the component from another bean, inject one of the component's contracts or
 * {@code @Qualifier("name") ActorRef}. Never inject the class itself.
 *
 * <p>The properties under {@code actor.components.<name>} override the attributes of this annotation.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Component
@Scope(BeanDefinition.SCOPE_PROTOTYPE)
public @interface ActorComponent {

    /** Alias of {@link #name()}. */
    @AliasFor("name")
    String value() default "";

    /** The name of the component and of its process. The default is the bean's name. */
    @AliasFor("value")
    String name() default "";

    /** How many processes the component has, and when they are started. */
    Instances instances() default Instances.ONE;

    /**
     * The name of the supervisor that runs the component. Give a name from {@code actor.supervisors}, or the name of a
     * {@code SupervisorSpec} bean. By default, the root supervisor runs the component.
     */
    String supervisor() default "";

    /**
     * When the supervisor restarts the component after its process has ended. By default, the supervisor's restart type
     * applies.
     *
     * <p>In this attribute, {@link Restart#TRANSIENT} counts as "not set", so the supervisor's restart type applies
     * even if you write {@code TRANSIENT}. To make the component transient under a supervisor with another restart
     * type, set {@code actor.components.<name>.restart} to {@code transient}.
     */
    Restart restart() default Restart.TRANSIENT;

    /**
     * The number of workers, if the component is to run as a pool. Each worker has its own bean. Only a component with
     * {@link Instances#ONE} can be a pool. The default, 0, means no pool.
     */
    int poolSize() default 0;

    /**
     * The maximum number of messages and calls that may wait in each queue of the mailbox. A mailbox has one queue for
     * each priority. For a pool or a keyed actor, the capacity is per worker or per key. The default, 0, means no
     * limit.
     */
    int mailboxCapacity() default 0;
}
