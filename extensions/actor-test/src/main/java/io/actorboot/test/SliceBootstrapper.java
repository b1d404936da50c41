package io.actorboot.test;

import org.springframework.boot.test.autoconfigure.TestSliceTestContextBootstrapper;

/** Finds the application's configuration class, and adds the properties of {@link ActorTest}. */
final class SliceBootstrapper extends TestSliceTestContextBootstrapper<ActorTest> {}
