/** Meta-processes, which join input and output to actors. */
@NullMarked
package io.actorboot.io;

import org.jspecify.annotations.NullMarked;
