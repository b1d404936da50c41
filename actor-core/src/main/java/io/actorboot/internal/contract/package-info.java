/** Turns the methods of a typed contract into calls and sends. */
@NullMarked
package io.actorboot.internal.contract;

import org.jspecify.annotations.NullMarked;
