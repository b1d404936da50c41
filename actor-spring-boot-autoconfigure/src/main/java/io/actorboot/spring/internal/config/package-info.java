/** The {@code actor} properties. */
@NullMarked
package io.actorboot.spring.internal.config;

import org.jspecify.annotations.NullMarked;
