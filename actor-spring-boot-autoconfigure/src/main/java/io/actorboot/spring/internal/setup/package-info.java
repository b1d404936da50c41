/** Mistakes that stop the application's start, and how they are shown. */
@NullMarked
package io.actorboot.spring.internal.setup;

import org.jspecify.annotations.NullMarked;
