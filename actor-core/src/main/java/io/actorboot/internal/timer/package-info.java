/** The node's timer thread, the workers that run the timers' tasks, and the waits for free memory. */
@NullMarked
package io.actorboot.internal.timer;

import org.jspecify.annotations.NullMarked;
