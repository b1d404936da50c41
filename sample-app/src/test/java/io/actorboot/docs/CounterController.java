package io.actorboot.docs;

import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
record CounterController(Counter counter) {
    @PostMapping("/counter/{amount}")
    long add(@PathVariable("amount") long amount) {
        return counter.add(amount);
    }
}
