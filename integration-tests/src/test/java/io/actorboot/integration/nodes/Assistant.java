package io.actorboot.integration.nodes;

@ActorContract
interface Assistant {
    Flux<Word> answer(String question);
}
