package io.actorboot.docs;

import io.actorboot.ActorContract;

@ActorContract
public interface GiftCard {
    long charge(long cents);
}
