package io.actorboot.docs;

import io.actorboot.CallRejectedException;
import io.actorboot.Request;
import io.actorboot.erlang.ErlangRecord;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import java.util.HashMap;
import java.util.Map;

@ActorComponent("pantry")
class Pantry {
    @ErlangRecord // {put, Item, Count}
    record Put(String item, int count) {}

    @ErlangRecord // {take, Item, Count}
    record Take(String item, int count) implements Request<Integer> {}

    private final Map<String, Integer> stock = new HashMap<>();

    @OnMessage
    void put(Put put) {
        stock.merge(put.item(), put.count(), Integer::sum);
    }

    @OnCall
    int take(Take take) {
        if (stock.getOrDefault(take.item(), 0) < take.count()) {
            throw new OutOfStock(take.item());
        }
        return stock.merge(take.item(), -take.count(), Integer::sum);
    }

    static class OutOfStock extends CallRejectedException {
        OutOfStock(String item) {
            super("too little " + item);
        }
    }
}
