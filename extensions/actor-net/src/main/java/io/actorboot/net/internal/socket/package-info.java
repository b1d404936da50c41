/** User sockets as meta-processes: TCP, UDP, and the WebSocket and SSE clients. No socket occupies a thread. */
@NullMarked
package io.actorboot.net.internal.socket;

import org.jspecify.annotations.NullMarked;
