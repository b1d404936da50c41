/** Finds the components, makes their refs injectable, and runs each process with its own bean. */
@NullMarked
package io.actorboot.spring.internal.component;

import org.jspecify.annotations.NullMarked;
