package io.actorboot.spring.socket;

import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.http.ResponseEntity;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;

/** Spring's own WebSocket and SSE support on both stacks, with no actor in it. */
@EnableAutoConfiguration
@Import({ServletEcho.class, ReactiveEcho.class, SpringServers.Events.class})
class SpringServers {

    static final BlockingQueue<Integer> CLOSES = new LinkedBlockingQueue<>();

    @RestController
    static class Events {
        /** Two events for each request, up to the sixth. */
        @GetMapping("/events")
        ResponseEntity<Flux<ServerSentEvent<String>>> events(
                @RequestHeader(name = "Last-Event-ID", defaultValue = "0") int last,
                @RequestHeader("X-Name") String name) {
            return last >= 6
                    ? ResponseEntity.noContent().build()
                    : ResponseEntity.ok(Flux.range(last + 1, 2)
                            .map(n -> ServerSentEvent.builder(name + " é\n" + n)
                                    .id(n.toString())
                                    .event("tick")
                                    .comment("unseen")
                                    .retry(Duration.ofMillis(60))
                                    .build()));
        }
    }
}
