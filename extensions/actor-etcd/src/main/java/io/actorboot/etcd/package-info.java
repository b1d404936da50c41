/** A cluster that agrees through etcd. */
@NullMarked
package io.actorboot.etcd;

import org.jspecify.annotations.NullMarked;
