/** The configuration items that a node reads from the store. */
@NullMarked
package io.actorboot.internal.cluster.configuration;

import org.jspecify.annotations.NullMarked;
