package io.actorboot.internal.spi;

import io.actorboot.supervision.PoolSpec;

/** An actor whose ordinary messages go to its {@link Workers}. */
public interface PoolingActor extends RoutingActor {

    /** Returns the spec of the pool. */
    PoolSpec spec();
}
