/** The protocol of a link: frames, the handshake, and the encoding and decoding of packets. It opens no sockets. */
@NullMarked
package io.actorboot.net.internal.wire;

import org.jspecify.annotations.NullMarked;
