/**
 * A process and what happens to it. {@code LocalProcess} is the state machine; {@code Post} delivers, {@code Dispatch}
 * runs handlers, and {@code Spawning}, {@code Calls}, {@code Watching}, {@code Naming} and {@code Release} do what they
 * are named for.
 */
@NullMarked
package io.actorboot.internal.process;

import org.jspecify.annotations.NullMarked;
