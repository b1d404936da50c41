/** Lets a cluster use etcd as its coordinator. */
@NullMarked
package io.actorboot.etcd;

import org.jspecify.annotations.NullMarked;
