/** Meta-processes, which connect actors to input and output, such as sockets and external programs. */
@NullMarked
package io.actorboot.io;

import org.jspecify.annotations.NullMarked;
