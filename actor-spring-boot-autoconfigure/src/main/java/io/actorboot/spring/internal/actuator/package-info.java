/** The actuator endpoint and the health indicator. */
@NullMarked
package io.actorboot.spring.internal.actuator;

import org.jspecify.annotations.NullMarked;
