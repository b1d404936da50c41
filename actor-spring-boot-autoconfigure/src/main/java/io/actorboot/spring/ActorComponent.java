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
 * Makes a class an actor whose processes are Spring beans. Each process gets a new bean, which is destroyed when the
 * process ends.
 *
 * <p>The class implements {@link Actor}, or {@link ActorContract} interfaces, or has annotated handlers, in any mix.
 * Other beans reach it by injecting one of its contracts or {@code @Qualifier("name") ActorRef}, never the class
 * itself. The properties under {@code actor.components.<name>} override what is set here.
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

    /** How many processes there are, and who starts them. */
    Instances instances() default Instances.ONE;

    /** A supervisor from {@code actor.supervisors}, or a {@code SupervisorSpec} bean. The default is the root. */
    String supervisor() default "";

    /** After which exits it is restarted. Left as it is, the supervisor's own default applies. */
    Restart restart() default Restart.TRANSIENT;

    /** Makes a {@link Instances#ONE} component a pool of this many workers, each with a bean of its own. */
    int poolSize() default 0;

    /** How many messages and calls each queue of its mailbox holds, for each worker or key. 0 is unbounded. */
    int mailboxCapacity() default 0;
}
