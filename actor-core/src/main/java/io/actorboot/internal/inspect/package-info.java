/** Reads processes from other threads: listings, {@code onInspect} and the reports of stalled handlers. */
@NullMarked
package io.actorboot.internal.inspect;

import org.jspecify.annotations.NullMarked;
