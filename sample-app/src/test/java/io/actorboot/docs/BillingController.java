package io.actorboot.docs;

import io.actorboot.ActorNode;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
record BillingController(ActorNode node) {
    @PostMapping("/billing/{amount}")
    long add(@PathVariable("amount") long amount) {
        return node.ref("counter", "billing@localhost").as(Counter.class).add(amount);
    }
}
