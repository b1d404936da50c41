package io.actorboot.test;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.test.context.junit.jupiter.SpringExtension;

/** Starts the components of an {@link ActorTest} if nothing has yet, and fails it for a crash. */
final class SliceExtension implements BeforeTestExecutionCallback, AfterEachCallback {
    @Override
    public void beforeTestExecution(ExtensionContext test) {
        nodeOf(test).runUntilIdle();
    }

    @Override
    public void afterEach(ExtensionContext test) {
        nodeOf(test).close();
    }

    private static SimulatedNode nodeOf(ExtensionContext test) {
        return SpringExtension.getApplicationContext(test).getBean(SimulatedNode.class);
    }
}
