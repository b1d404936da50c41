/** Framing and external programs. This package uses only the API and the SPI. */
@NullMarked
package io.actorboot.internal.io;

import org.jspecify.annotations.NullMarked;
