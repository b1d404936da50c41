/** Runs the callbacks of durable components as steps, and implements the beans that handlers use. */
@NullMarked
package io.actorboot.durable.internal.step;

import org.jspecify.annotations.NullMarked;
