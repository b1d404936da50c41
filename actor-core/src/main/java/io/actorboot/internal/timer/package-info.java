/** The node's timer thread. */
@NullMarked
package io.actorboot.internal.timer;

import org.jspecify.annotations.NullMarked;
