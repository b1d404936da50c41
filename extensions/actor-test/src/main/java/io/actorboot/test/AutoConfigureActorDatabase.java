package io.actorboot.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;

/**
 * Gives an {@link ActorTest} the application's database: its {@code DataSource}, transactions, {@code JdbcClient}, JPA,
 * Spring Data repositories, and its migrations or SQL scripts. Each is set up only if the application has its starter.
 *
 * <p>A handler runs on its own thread and commits its own transaction, so a test cannot roll it back.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Inherited
@ImportAutoConfiguration
public @interface AutoConfigureActorDatabase {}
