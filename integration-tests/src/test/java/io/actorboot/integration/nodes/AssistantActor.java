package io.actorboot.integration.nodes;

import io.actorboot.ActorContext;
import io.actorboot.Reply;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.springframework.http.HttpStatus;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@ActorComponent(name = "assistant", instances = Instances.PER_KEY)
class AssistantActor implements Researcher {
    private final Map<String, Reply> waiting = new HashMap<>();
    private final CompletableFuture<Flux<String>> queued = new CompletableFuture<>();

    @Override
    public Flux<Word> answer(String question) {
        return Flux.just(question.split(" ")).map(AssistantActor::checked);
    }

    @Override
    public Mono<String> research(String topic) {
        Reply reply = ActorContext.current().deferReply();
        waiting.put(topic, reply);
        reply.onCancel(() -> waiting.remove(topic));
        return Mono.empty();
    }

    @Override
    public int openResearch() {
        return waiting.size();
    }

    @Override
    public CompletableFuture<Flux<String>> queue() {
        return queued;
    }

    @Override
    public void serveQueue() {
        queued.complete(ReactiveSecurityContextHolder.getContext()
                .map(user -> user.getAuthentication().getName())
                .flux());
    }

    private static Word checked(String text) {
        if (text.equals("secret")) {
            throw new ResponseStatusException(HttpStatus.FORBIDDEN, "that is a secret");
        }
        return new Word(text);
    }
}
