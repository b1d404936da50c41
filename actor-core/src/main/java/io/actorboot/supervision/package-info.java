/** Supervisors: processes that start other processes, and restart them when they fail. */
@NullMarked
package io.actorboot.supervision;

import org.jspecify.annotations.NullMarked;
