/** Support for Spring's test framework, which alone loads this package. */
@NullMarked
package io.actorboot.spring.internal.testcontext;

import org.jspecify.annotations.NullMarked;
