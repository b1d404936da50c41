/**
 * The bytes of the distribution protocol: its handshake, frames and fragments. All of it runs on the stack's thread.
 */
@NullMarked
package io.actorboot.erlang.internal.wire;

import org.jspecify.annotations.NullMarked;
