package io.actorboot.docs;

import io.actorboot.ActorRef;
import java.util.concurrent.CompletableFuture;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.stereotype.Service;

@Service
record Shop(@Qualifier("stock") ActorRef stock) {
    void deliver(int items) {
        stock.send(new Stock.Restock(items)).orThrow();
    }

    int sell(int items) {
        return stock.call(new Stock.Take(items));
    }

    CompletableFuture<Integer> sellWithoutBlocking(int items) {
        return stock.callAsync(new Stock.Take(items));
    }
}
