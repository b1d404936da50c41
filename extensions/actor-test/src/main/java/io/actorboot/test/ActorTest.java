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
 * A Spring Boot test slice that runs the application's {@code @ActorComponent} classes on a {@link SimulatedNode}.
 * Inject the {@code SimulatedNode} into the test to advance the time and to make assertions. No other beans are
 * scanned, so provide the beans that the components need with {@code @MockitoBean} or {@code @Import}.
 *
 * <ul>
 *   <li>If you list components in {@link #value()}, a {@link TestProbe} replaces each of the other components. To get
 *       the probe, pass the component's name to {@link SimulatedNode#probe(String)}.
 *   <li>The primary {@link java.time.Clock} bean is the virtual clock.
 *   <li>Each test method gets a new application context. The components start when the test first uses the node, and at
 *       the latest after the {@code @BeforeEach} methods. So a {@code @BeforeEach} method can prepare the mocks that a
 *       component needs to start.
 *   <li>If an actor crashes, the test fails, unless the test has asserted the crash with
 *       {@link SimulatedNode#shouldHaveCrashed}.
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
    /**
     * The components to run. Each component that is not listed is replaced by a {@link TestProbe}. By default, all
     * components run.
     */
    Class<?>[] value() default {};

    /**
     * Whether the keyed components and the singletons run on a second node of a cluster. Their messages, replies and
     * rejections are then serialized. Their handlers do not see the caller's own thread locals, and see the caller's
     * authentication only if {@code actor.network.propagate-authentication} is true. So the test finds mistakes that
     * would otherwise appear only in a real cluster. The two nodes share the beans, the clock and the recorded effects.
     */
    boolean remote() default false;

    /** Properties for the test's environment, each in the form {@code key=value}. */
    String[] properties() default {};
}
