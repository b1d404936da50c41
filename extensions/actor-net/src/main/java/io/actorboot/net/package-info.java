/**
 * TCP, UDP, WebSocket and server-sent event (SSE) connections for actors, and the ways in which nodes find each other.
 *
 * <p>This module also contains the native network stack, which connects Actor Boot nodes. A node finds the stack by
 * itself when the module is on the class path.
 */
@NullMarked
package io.actorboot.net;

import org.jspecify.annotations.NullMarked;
