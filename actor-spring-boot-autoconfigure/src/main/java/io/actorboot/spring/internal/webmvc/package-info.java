/** The bridges on MVC. */
@NullMarked
package io.actorboot.spring.internal.webmvc;

import org.jspecify.annotations.NullMarked;
