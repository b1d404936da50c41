/** TCP and TLS, on Reactor Netty. */
@NullMarked
package io.actorboot.net.internal.tcp;

import org.jspecify.annotations.NullMarked;
