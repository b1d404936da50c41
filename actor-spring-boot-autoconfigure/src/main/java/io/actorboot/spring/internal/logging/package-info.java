/** Joins a node to the application's logging system. */
@NullMarked
package io.actorboot.spring.internal.logging;

import org.jspecify.annotations.NullMarked;
