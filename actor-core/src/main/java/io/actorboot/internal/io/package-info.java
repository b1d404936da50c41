/** Framing and external programs, on the API and the SPI alone. */
@NullMarked
package io.actorboot.internal.io;

import org.jspecify.annotations.NullMarked;
