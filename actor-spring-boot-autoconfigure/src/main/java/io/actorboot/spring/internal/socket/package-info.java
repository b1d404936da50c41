/** The TCP and UDP servers that properties declare. */
@NullMarked
package io.actorboot.spring.internal.socket;

import org.jspecify.annotations.NullMarked;
