package io.actorboot.docs;

import io.actorboot.spring.ActorComponent;

@ActorComponent("counter")
class CounterActor implements Counter {
    private long total; // no lock: one message at a time

    @Override
    public long add(long amount) {
        total += amount;
        return total;
    }
}
