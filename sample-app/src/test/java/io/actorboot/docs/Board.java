package io.actorboot.docs;

import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnEvent;
import java.util.HashMap;
import java.util.Map;

@ActorComponent("board")
class Board {
    private final Map<String, Long> latest = new HashMap<>();

    @OnEvent(topic = "prices")
    void show(Ticker.Price price) {
        latest.put(price.symbol(), price.cents());
    }

    @OnCall
    Long priceOf(String symbol) {
        return latest.get(symbol);
    }
}
