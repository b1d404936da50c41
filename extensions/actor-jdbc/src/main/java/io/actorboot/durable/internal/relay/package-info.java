/** Finds the stored messages that this node must deliver, and follows each until it has been handled. */
@NullMarked
package io.actorboot.durable.internal.relay;

import org.jspecify.annotations.NullMarked;
