/** The log of a node and its processes: levels for each process, fields, and sinks. */
@NullMarked
package io.actorboot.log;

import org.jspecify.annotations.NullMarked;
