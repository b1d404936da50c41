package io.actorboot.docs;

import io.actorboot.spring.KeyedActors;
import org.springframework.stereotype.Service;

@Service
record Bank(KeyedActors<Account> accounts) {
    long deposit(String id, long cents) {
        return accounts.get(id).deposit(cents);
    }
}
