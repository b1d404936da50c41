package io.actorboot.integration.nodes;

import io.actorboot.ActorContract;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@ActorContract
interface Assistant {
    Flux<Word> answer(String question);

    Mono<String> research(String topic);

    int openResearch();

    record Word(String text) {}
}
