/** Implements the cluster's store with jetcd. */
@NullMarked
package io.actorboot.etcd.internal;

import org.jspecify.annotations.NullMarked;
