/**
 * Turns the runtime's packets into Erlang's signals, and back. A sender's thread only encodes: all books of all
 * connections belong to the stack's one thread, and so need no locks.
 */
@NullMarked
package io.actorboot.erlang.internal.stack;

import org.jspecify.annotations.NullMarked;
