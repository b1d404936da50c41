package io.actorboot.integration.nodes;

import io.actorboot.ActorContract;
import reactor.core.publisher.Flux;

@ActorContract
interface Assistant {
    Flux<Word> answer(String question);
}
