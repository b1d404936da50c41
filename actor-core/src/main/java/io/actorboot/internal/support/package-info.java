/** Argument checks and wording that every other package shares. */
@NullMarked
package io.actorboot.internal.support;

import org.jspecify.annotations.NullMarked;
