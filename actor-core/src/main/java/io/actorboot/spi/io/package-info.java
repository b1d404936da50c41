/** What sockets and external programs share. For Actor Boot's own modules: it may change at any time. */
@NullMarked
package io.actorboot.spi.io;

import org.jspecify.annotations.NullMarked;
