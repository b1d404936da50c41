/** Reads and writes numbers and text as bytes. */
@NullMarked
package io.actorboot.net.internal.bytes;

import org.jspecify.annotations.NullMarked;
