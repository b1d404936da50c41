package io.actorboot.docs;

import io.actorboot.ActorContext;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnStart;

@ActorComponent(name = "tickets", instances = Instances.ONE_PER_CLUSTER)
class TicketActor implements Tickets {
    private long epoch;
    private long issued;

    @OnStart
    void start(ActorContext ctx) {
        epoch = ctx.fencingToken(); // greater on each node that takes over
    }

    @Override
    public String next() {
        return epoch + "-" + ++issued;
    }
}
