/** Finds the components, makes their refs injectable, and runs each process on a bean of its own. */
@NullMarked
package io.actorboot.spring.internal.component;

import org.jspecify.annotations.NullMarked;
