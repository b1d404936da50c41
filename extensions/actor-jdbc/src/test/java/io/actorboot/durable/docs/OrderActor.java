package io.actorboot.durable.docs;

import io.actorboot.ActorContext;
import io.actorboot.CallRejectedException;
import io.actorboot.durable.Durable;
import io.actorboot.durable.Outbox;
import io.actorboot.durable.Reminders;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

@ActorComponent(name = "order", instances = Instances.PER_KEY)
class OrderActor implements Order {
    private final Reminders reminders;
    private final Outbox outbox;
    private final KeyedActors<Stock> stock;

    @Durable
    private Status status = Status.NEW;

    @Durable
    private List<Line> lines = new ArrayList<>();

    OrderActor(Reminders reminders, Outbox outbox, KeyedActors<Stock> stock) {
        this.reminders = reminders;
        this.outbox = outbox;
        this.stock = stock;
    }

    @Override
    public Status place(String requestId, List<Line> ordered) {
        if (status != Status.NEW) {
            throw new CallRejectedException("the order is " + status);
        }
        lines.addAll(ordered);
        status = Status.PLACED;
        String id = ActorContext.current().key();
        ordered.forEach(line -> outbox.to(stock.get(line.sku())).reserve(id, line.count()));
        reminders.set("deadline", Duration.ofMinutes(15), new Expire());
        return status; // the caller gets this after the commit
    }

    @Override
    public Status pay() {
        if (status == Status.PLACED) {
            status = Status.PAID;
            reminders.cancel("deadline");
        }
        return status;
    }

    @OnMessage
    void expire(Expire expire) {
        cancel();
    }

    @Override
    public void outOfStock(String sku) {
        cancel();
    }

    private void cancel() {
        status = Status.CANCELLED;
        reminders.cancel("deadline");
        String id = ActorContext.current().key();
        lines.forEach(line -> outbox.to(stock.get(line.sku())).release(id));
    }

    @Override
    public Status status() {
        return status;
    }

    record Expire() {}
}
