/**
 * Actors, the refs through which you send messages to them, and the node that runs them.
 *
 * <p>An <em>actor</em> is your object. A <em>process</em> is a running actor with a mailbox. A <em>node</em> is one
 * running actor system. A <em>ref</em> is an {@link io.actorboot.ActorRef}, and a <em>pid</em> is the address of one
 * process.
 *
 * <p>{@link io.actorboot.ActorRef} and {@link io.actorboot.ActorNode} are thread-safe. An
 * {@link io.actorboot.ActorContext} works only in the callbacks of its own process.
 *
 * <p>Everything public outside the {@code internal} and {@code spi} packages keeps working in later releases. A later
 * release may add constants to an enum, so give each {@code switch} a {@code default} branch. A later release may also
 * add methods to the interfaces that only the runtime implements.
 */
@NullMarked
package io.actorboot;

import org.jspecify.annotations.NullMarked;
