package io.actorboot.test;

import java.util.List;
import org.springframework.boot.test.autoconfigure.TestSliceTestContextBootstrapper;
import org.springframework.test.context.MergedContextConfiguration;

/** Finds the application's configuration class, and adds the properties of {@link ActorTest}. */
final class SliceBootstrapper extends TestSliceTestContextBootstrapper<ActorTest> {

    /** A simulated node cannot take part in a real cluster. */
    @Override
    protected void processPropertySourceProperties(MergedContextConfiguration merged, List<String> properties) {
        super.processPropertySourceProperties(merged, properties);
        properties.add("actor.cluster.enabled=false");
    }
}
