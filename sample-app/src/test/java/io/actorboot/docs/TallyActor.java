package io.actorboot.docs;

import io.actorboot.spring.ActorComponent;
import reactor.core.publisher.Mono;

@ActorComponent("tally")
class TallyActor implements Tally {
    private long total;

    @Override
    public Mono<Long> add(long amount) {
        total += amount; // here, and not in the Mono, which runs outside the process
        return Mono.just(total);
    }
}
