/**
 * Actors, the refs that reach them and the node that runs them.
 *
 * <p>{@link io.actorboot.ActorRef} and {@link io.actorboot.ActorNode} are safe on any thread.
 * {@link io.actorboot.ActorContext} belongs to one process's own callbacks.
 *
 * <p>Everything public outside the {@code internal} and {@code spi} packages keeps working in later releases. These
 * may add constants to enums, so give a {@code switch} a {@code default}, and may add methods to interfaces that only
 * the runtime implements.
 */
@NullMarked
package io.actorboot;

import org.jspecify.annotations.NullMarked;
