/** The router that starts one process for each key on demand, and stops it when it is idle. */
@NullMarked
package io.actorboot.internal.keyed;

import org.jspecify.annotations.NullMarked;
