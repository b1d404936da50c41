package io.actorboot.test;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.test.context.junit.jupiter.SpringExtension;

/**
 * Starts the components of an {@link ActorTest} if they have not started yet, and fails the test if an actor has
 * crashed.
 */
final class SliceExtension implements BeforeTestExecutionCallback, AfterEachCallback {
    @Override
    public void beforeTestExecution(ExtensionContext test) {
        SimulatedNode node = nodeOf(test);
        if (node.isClosed()) {
            throw new IllegalStateException(
                    "@ActorTest gives each test a new context, which the class's own @DirtiesContext prevents. "
                            + "Remove that.");
        }
        node.runUntilIdle();
    }

    @Override
    public void afterEach(ExtensionContext test) {
        nodeOf(test).close();
    }

    private static SimulatedNode nodeOf(ExtensionContext test) {
        return SpringExtension.getApplicationContext(test).getBean(SimulatedNode.class);
    }
}
