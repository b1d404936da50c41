/** Passes log entries to the application's logging system and to the node's sinks. */
@NullMarked
package io.actorboot.internal.log;

import org.jspecify.annotations.NullMarked;
