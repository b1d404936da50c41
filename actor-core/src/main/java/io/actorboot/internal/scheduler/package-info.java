/** Runs tasks on virtual threads, and knows nothing of actors. {@code Scheduler} describes the protocol. */
@NullMarked
package io.actorboot.internal.scheduler;

import org.jspecify.annotations.NullMarked;
