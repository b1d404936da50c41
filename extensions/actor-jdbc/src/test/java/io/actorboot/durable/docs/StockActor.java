package io.actorboot.durable.docs;

import io.actorboot.ActorContext;
import io.actorboot.durable.Durable;
import io.actorboot.durable.Migration;
import io.actorboot.durable.Outbox;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import java.util.HashMap;
import java.util.Map;
import tools.jackson.databind.node.ObjectNode;

@ActorComponent(name = "stock", instances = Instances.PER_KEY)
class StockActor implements Stock {
    private final Outbox outbox;
    private final KeyedActors<Order> orders;

    @Durable
    private int available;

    @Durable
    private Map<String, Integer> reserved = new HashMap<>();

    StockActor(Outbox outbox, KeyedActors<Order> orders) {
        this.outbox = outbox;
        this.orders = orders;
    }

    @Override
    public void reserve(String order, int count) {
        if (count > available) {
            outbox.to(orders.get(order)).outOfStock(ActorContext.current().key());
        } else {
            available -= count;
            reserved.merge(order, count, Integer::sum);
        }
    }

    @Override
    public void release(String order) {
        available += reserved.getOrDefault(order, 0);
        reserved.remove(order);
    }

    @Override
    public int add(int count) {
        available += count;
        return available;
    }

    @Migration(from = 1)
    static void countPiecesAndNotBoxes(ObjectNode state) {
        state.put("available", state.remove("boxes").asInt() * 12);
    }
}
