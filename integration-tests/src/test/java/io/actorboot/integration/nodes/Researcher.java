package io.actorboot.integration.nodes;

import io.actorboot.ActorContract;
import java.util.concurrent.CompletableFuture;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@ActorContract
interface Researcher extends Assistant {
    Mono<String> research(String topic);

    int openResearch();

    CompletableFuture<Flux<String>> queue();

    void serveQueue();
}
