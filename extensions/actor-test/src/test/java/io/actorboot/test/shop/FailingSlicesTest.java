package io.actorboot.test.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.THROWABLE;

import io.actorboot.test.ActorTest;
import io.actorboot.test.SimulatedNode;
import java.util.List;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

/** Runs test classes that must fail. Being nested and static, they do not run by themselves. */
class FailingSlicesTest {
    private static List<Throwable> failuresOf(Class<?> tests) {
        return EngineTestKit.engine("junit-jupiter")
                .selectors(DiscoverySelectors.selectClass(tests))
                .execute()
                .allEvents()
                .failed()
                .map(event -> event.getRequiredPayload(TestExecutionResult.class)
                        .getThrowable()
                        .orElseThrow())
                .toList();
    }

    @ActorTest(Shop.TillActor.class)
    @MockitoBean(types = Shop.Prices.class)
    static class Crashing {
        @Test
        void crashes(@Autowired SimulatedNode sim) {
            sim.ref("till").send((Runnable) () -> {
                throw new ArithmeticException("no change");
            });
        }
    }

    @Test
    void aCrashThatTheTestDidNotAssertFailsIt() {
        assertThat(failuresOf(Crashing.class))
                .singleElement(THROWABLE)
                .hasMessageStartingWith("'till' crashed with java.lang.ArithmeticException: no change")
                .hasCauseInstanceOf(ArithmeticException.class);
    }

    @ActorTest(Shop.TillActor.class)
    static class WithoutItsMock {
        @Test
        void nothing() {}
    }

    @Test
    void aMissingCollaboratorIsNamed() {
        assertThat(failuresOf(WithoutItsMock.class)).singleElement(THROWABLE).hasStackTraceContaining("Shop$Prices");
    }

    @ActorTest(Shop.Prices.class)
    static class OfNoComponent {
        @Test
        void nothing() {}
    }

    @Test
    void aChosenClassThatIsNoComponentIsNamed() {
        assertThat(failuresOf(OfNoComponent.class))
                .singleElement(THROWABLE)
                .rootCause()
                .hasMessageContaining("Shop$Prices, which is not among the application's components");
    }

    @ActorTest(properties = "actor.enabled=false")
    static class SwitchedOff {
        @Test
        void nothing() {}
    }

    @Test
    void aNodeThatIsSwitchedOffIsNamed() {
        assertThat(failuresOf(SwitchedOff.class))
                .singleElement(THROWABLE)
                .rootCause()
                .hasMessageContaining("actor.enabled is false");
    }

    @ActorTest(Shop.PaymentsActor.class)
    @DirtiesContext
    static class SharingItsContext {
        @RepeatedTest(2)
        void nothing() {}
    }

    @Test
    void aNodeIsNeverUsedForASecondTest() {
        assertThat(failuresOf(SharingItsContext.class))
                .singleElement(THROWABLE)
                .hasMessageContaining("own @DirtiesContext");
    }
}
