/** The clock and the order of steps of a simulated node. */
@NullMarked
package io.actorboot.test.internal;

import org.jspecify.annotations.NullMarked;
