package io.actorboot.docs;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.Down;
import java.time.Duration;

class Watchdog implements Actor {
    @Override
    public void onStart(ActorContext ctx) {
        ctx.monitor(ctx.node().ref("stock"));
        ctx.sendEvery(Duration.ofMinutes(1), ctx.node().ref("stock"), new Stock.Restock(1));
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        if (message instanceof Down down) {
            ctx.stop(down.status());
        } else {
            ctx.unhandled();
        }
    }
}
