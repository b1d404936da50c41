package io.actorboot.spring.overload;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.net.testing.SmallHeapJvm;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * A full heap fails whichever allocation comes next, so a run that fills the heap meets a rare case only by luck. This
 * test fails each allocation of some everyday operations in turn.
 */
@Tag("long")
@Timeout(600)
class AllocationFailureTest {

    @Test
    void afterAnyOneAllocationHasFailedTheNodeWorksAgain() throws Exception {
        try (SmallHeapJvm jvm = SmallHeapJvm.start(
                FailingAllocations.class,
                "-XX:TieredStopAtLevel=1",
                "-Donly=" + System.getProperty("only", ""),
                "-Deverywhere=" + Boolean.getBoolean("everywhere"),
                AllocationFailureApp.class.getName())) {
            List<String> results = new ArrayList<>();
            for (String next = jvm.awaitLine("RESULT"); !next.equals("END"); next = jvm.awaitLine("RESULT")) {
                results.add(next);
            }

            assertThat(results).hasSizeGreaterThan(200);
            assertThat(results)
                    .filteredOn(result -> !result.startsWith("RECOVERED"))
                    .isEmpty();
        }
    }
}
