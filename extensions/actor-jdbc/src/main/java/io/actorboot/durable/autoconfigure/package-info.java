/** The auto-configuration of durable actors. */
@NullMarked
package io.actorboot.durable.autoconfigure;

import org.jspecify.annotations.NullMarked;
