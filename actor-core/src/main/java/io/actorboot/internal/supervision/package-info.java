/** The supervisor: an actor like any other, written on the public API and the SPI. */
@NullMarked
package io.actorboot.internal.supervision;

import org.jspecify.annotations.NullMarked;
