/**
 * Actors, the refs that reach them and the node that runs them.
 *
 * <p>{@link io.actorboot.ActorRef} and {@link io.actorboot.ActorNode} are safe on any thread.
 * {@link io.actorboot.ActorContext} belongs to one process's own callbacks.
 */
@NullMarked
package io.actorboot;

import org.jspecify.annotations.NullMarked;
