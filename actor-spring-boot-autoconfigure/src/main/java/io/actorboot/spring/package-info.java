/** The annotations that make a Spring bean an actor. */
@NullMarked
package io.actorboot.spring;

import org.jspecify.annotations.NullMarked;
