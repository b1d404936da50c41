/** The bytes of a link: frames, the handshake, and packets on their way out and in. It opens no socket. */
@NullMarked
package io.actorboot.net.internal.wire;

import org.jspecify.annotations.NullMarked;
