package io.actorboot.docs;

import io.actorboot.CallRejectedException;
import io.actorboot.Request;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;

@ActorComponent("stock")
class Stock {
    record Restock(int items) {}

    record Take(int items) implements Request<Integer> {}

    private int left;

    @OnMessage
    void restock(Restock restock) {
        left += restock.items();
    }

    @OnCall
    int take(Take take) {
        if (take.items() > left) {
            throw new CallRejectedException("only " + left + " left");
        }
        left -= take.items();
        return left;
    }
}
