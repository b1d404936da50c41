/** Groups: named sets of processes on all nodes. */
@NullMarked
package io.actorboot.internal.group;

import org.jspecify.annotations.NullMarked;
