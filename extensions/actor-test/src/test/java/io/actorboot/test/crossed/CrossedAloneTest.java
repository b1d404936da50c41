package io.actorboot.test.crossed;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs each operation of {@link CrossedFeaturesTest} alone, because one operation can hide the fault of another. For
 * example, a blocking call keeps its node from closing.
 */
@Tag("long")
class CrossedAloneTest {

    @ParameterizedTest(name = "{0}")
    @MethodSource("io.actorboot.test.crossed.CrossedFeaturesTest#cells")
    void theSameHoldsForEachOperationAlone(Cell cell) {
        for (Operation operation : Operation.values()) {
            CrossedFeaturesTest.explore(Math.max(1, CrossedFeaturesTest.ORDERS / 10), cell, List.of(operation));
        }
    }
}
