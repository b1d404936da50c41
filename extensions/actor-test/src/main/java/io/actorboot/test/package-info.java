/**
 * The test kit, which runs actors on the real runtime, one actor at a time and with a virtual clock. Use
 * {@link io.actorboot.test.TestActor} to test one actor, {@link io.actorboot.test.SimulatedNode} to test several
 * actors, and {@link io.actorboot.test.ActorTest} to test Spring components.
 */
@NullMarked
package io.actorboot.test;

import org.jspecify.annotations.NullMarked;
