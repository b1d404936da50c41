package io.actorboot.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.autoconfigure.OverrideAutoConfiguration;
import org.springframework.boot.test.context.filter.annotation.TypeExcludeFilters;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.BootstrapWith;
import org.springframework.test.context.junit.jupiter.SpringExtension;

/**
 * A Spring Boot test slice: the application's {@code @ActorComponent} classes on a {@link SimulatedNode}, which is a
 * bean, and no other scanned bean. Give them their collaborators with {@code @MockitoBean} or {@code @Import}.
 *
 * <ul>
 *   <li>A probe takes the place of each component that is not chosen: {@link SimulatedNode#probe(String)} returns it.
 *   <li>The primary {@link java.time.Clock} bean is the virtual clock.
 *   <li>Each test has a new context. The components start when it first uses the node, or else after its {@code
 *       BeforeEach} methods, so that those can prepare the mocks.
 *   <li>A test fails if an actor crashed, unless it {@linkplain SimulatedNode#shouldHaveCrashed asserted} that.
 * </ul>
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Inherited
@BootstrapWith(SliceBootstrapper.class)
@ExtendWith({SpringExtension.class, SliceExtension.class})
@OverrideAutoConfiguration(enabled = false)
@TypeExcludeFilters(SliceFilter.class)
@ImportAutoConfiguration
@DirtiesContext(classMode = DirtiesContext.ClassMode.AFTER_EACH_TEST_METHOD)
public @interface ActorTest {
    /** The components that are real. If there is none, all are. */
    Class<?>[] value() default {};

    /**
     * Whether the keyed components and the singletons run on a second node of a cluster. Their messages, replies and
     * rejections are then serialized, and they get only the context that crosses the network. So the test fails on
     * what would otherwise fail only in production. Both nodes share the beans, the clock and the recorded effects.
     */
    boolean remote() default false;

    /** Properties in the form {@code key=value}. */
    String[] properties() default {};
}
