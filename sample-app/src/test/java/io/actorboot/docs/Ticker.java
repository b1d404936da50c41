package io.actorboot.docs;

import io.actorboot.ActorContext;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;

@ActorComponent("ticker")
class Ticker {
    record Price(String symbol, long cents) {}

    private TopicPublisher prices;

    @OnStart
    void register(ActorContext ctx) {
        prices = ctx.registerTopic("prices", TopicOptions.defaults().withBuffer(100));
    }

    @OnMessage
    void publish(Price price) {
        prices.publish(price);
    }
}
