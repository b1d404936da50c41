/**
 * The interfaces between the runtime and a network stack. The runtime knows what a call, a watch or a spawn means. A
 * stack finds a node, proves that it knows the cookie, and carries packets in order. These interfaces are for Actor
 * Boot's own modules, and may change in any release.
 */
@NullMarked
package io.actorboot.spi.transport;

import org.jspecify.annotations.NullMarked;
