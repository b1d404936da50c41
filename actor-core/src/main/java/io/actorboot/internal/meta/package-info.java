/** Meta-processes, which join blocking or asynchronous I/O to the process that owns them. */
@NullMarked
package io.actorboot.internal.meta;

import org.jspecify.annotations.NullMarked;
