package io.actorboot.docs;

import io.actorboot.ActorContext;
import io.actorboot.log.ProcessLogger;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;

@ActorComponent("checkout")
class Checkout {
    @OnMessage
    void pay(Long order, ActorContext ctx) {
        try (ProcessLogger.Scope scope = ctx.log().scope("order", order)) {
            ctx.log().debug("Charging the card");
            ctx.log().info("Paid");
        }
    }
}
