/**
 * Where the runtime meets a network stack. The runtime knows what a call, a watch or a spawn means; a stack finds a
 * node, proves the cookie, and carries packets in order. For Actor Boot's own modules: it may change in any release.
 */
@NullMarked
package io.actorboot.spi.transport;

import org.jspecify.annotations.NullMarked;
