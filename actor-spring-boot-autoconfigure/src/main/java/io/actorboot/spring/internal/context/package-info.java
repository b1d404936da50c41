/** Carries a sender's MDC, authentication and trace to the handler, and lets contracts return a {@code Mono}. */
@NullMarked
package io.actorboot.spring.internal.context;

import org.jspecify.annotations.NullMarked;
