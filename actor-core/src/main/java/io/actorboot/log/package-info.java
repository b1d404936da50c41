/** Logging for a node and its processes: a log level for each process, extra fields, and sinks that get entries. */
@NullMarked
package io.actorboot.log;

import org.jspecify.annotations.NullMarked;
