/**
 * The interfaces between the kernel and the actors that run children: supervisors, pools and keyed actors. No other
 * module uses them.
 */
@NullMarked
package io.actorboot.internal.spi;

import org.jspecify.annotations.NullMarked;
