/** Finds, checks and calls the annotated methods of a component's class. */
@NullMarked
package io.actorboot.spring.internal.handler;

import org.jspecify.annotations.NullMarked;
