/**
 * Translates between the runtime's packets and Erlang's signals. A sender's thread only encodes the message. The state
 * of all connections belongs to the stack's single thread, and so needs no locks.
 */
@NullMarked
package io.actorboot.erlang.internal.stack;

import org.jspecify.annotations.NullMarked;
