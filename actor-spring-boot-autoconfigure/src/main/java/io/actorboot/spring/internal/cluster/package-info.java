/** The cluster's settings, and its configuration as a property source. */
@NullMarked
package io.actorboot.spring.internal.cluster;

import org.jspecify.annotations.NullMarked;
