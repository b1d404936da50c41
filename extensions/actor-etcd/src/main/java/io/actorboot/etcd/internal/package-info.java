/** The cluster's store on jetcd. */
@NullMarked
package io.actorboot.etcd.internal;

import org.jspecify.annotations.NullMarked;
