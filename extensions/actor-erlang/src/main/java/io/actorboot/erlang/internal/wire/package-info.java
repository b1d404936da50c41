/** The handshake, frames and fragments of the distribution protocol. All classes here run on the stack's thread. */
@NullMarked
package io.actorboot.erlang.internal.wire;

import org.jspecify.annotations.NullMarked;
