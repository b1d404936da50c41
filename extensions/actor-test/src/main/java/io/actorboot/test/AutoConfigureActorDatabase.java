package io.actorboot.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;

/**
 * Adds the application's database to an {@link ActorTest}. The annotation sets up the {@code DataSource}, transactions,
 * {@code JdbcClient}, JPA, Spring Data repositories, Flyway, Liquibase and the SQL scripts. Each of these features is
 * set up only if the application has the feature's starter.
 *
 * <p>A handler runs on its own thread and commits its own transaction, so the test cannot roll back the handler's
 * changes.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Inherited
@ImportAutoConfiguration
public @interface AutoConfigureActorDatabase {}
