/** The node's meters. */
@NullMarked
package io.actorboot.spring.internal.metrics;

import org.jspecify.annotations.NullMarked;
