package io.actorboot.docs;

import io.actorboot.ActorContract;
import reactor.core.publisher.Mono;

@ActorContract
interface Tally {
    Mono<Long> add(long amount);
}
