/** Clusters of nodes that work together: their nodes, applications, groups, configuration and elected leaders. */
@NullMarked
package io.actorboot.cluster;

import org.jspecify.annotations.NullMarked;
