/** The meters, the sections of the actors endpoint, and the kit for tests. */
@NullMarked
package io.actorboot.durable.internal.operations;

import org.jspecify.annotations.NullMarked;
