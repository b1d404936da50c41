package io.actorboot.docs;

import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
record TallyController(Tally tally) {
    @PostMapping("/tally")
    Mono<Long> add(@RequestParam long amount) {
        return tally.add(amount);
    }
}
