package io.actorboot.docs;

import io.actorboot.ActorContract;

@ActorContract
public interface Counter {
    long add(long amount);
}
