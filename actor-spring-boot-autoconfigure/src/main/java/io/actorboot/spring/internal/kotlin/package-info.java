/** Suspending functions. Only {@code KotlinCoroutines} may be loaded if Kotlin's libraries are absent. */
@NullMarked
package io.actorboot.spring.internal.kotlin;

import org.jspecify.annotations.NullMarked;
