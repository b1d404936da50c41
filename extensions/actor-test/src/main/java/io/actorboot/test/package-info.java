/**
 * The test kit: the real runtime on a virtual clock, one step at a time. Begin with {@link
 * io.actorboot.test.TestActor}, {@link io.actorboot.test.SimulatedNode} or {@link io.actorboot.test.ActorTest}.
 */
@NullMarked
package io.actorboot.test;

import org.jspecify.annotations.NullMarked;
