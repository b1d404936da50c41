package io.actorboot.durable.docs;

import io.actorboot.ActorContract;
import io.actorboot.durable.IdempotencyKey;
import java.util.List;

@ActorContract
public interface Order {
    Status place(@IdempotencyKey String requestId, List<Line> lines);

    Status pay();

    Status status();

    void outOfStock(String sku);

    enum Status {
        NEW,
        PLACED,
        PAID,
        CANCELLED
    }

    record Line(String sku, int count) {}
}
