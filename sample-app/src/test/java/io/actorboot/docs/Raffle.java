package io.actorboot.docs;

import io.actorboot.ActorContract;

@ActorContract
public interface Raffle {
    int sellTicket(String buyer);
}
