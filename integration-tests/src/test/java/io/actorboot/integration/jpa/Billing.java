package io.actorboot.integration.jpa;

import io.actorboot.ActorContract;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;

@ActorContract
interface Billing {
    int issue(String number);

    int issueAndFlush(String number);

    Page<String> numbers(Pageable page);

    Object first();
}
