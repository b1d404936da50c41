/** Turns state, messages and replies into JSON and back, and proves that nothing is lost on the way. */
@NullMarked
package io.actorboot.durable.internal.json;

import org.jspecify.annotations.NullMarked;
