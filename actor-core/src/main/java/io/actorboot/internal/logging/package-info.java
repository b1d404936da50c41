/** A process's own logger, its log level, and processes that serve as log sinks. */
@NullMarked
package io.actorboot.internal.logging;

import org.jspecify.annotations.NullMarked;
